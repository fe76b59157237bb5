#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/formula/formula.hpp"
#include "core/model/gram.hpp"
#include "core/model/result.hpp"

/// Propagation of uncertainty through formulas with several outputs.
///
/// At first order, n outputs of m inputs have a covariance of rank m at most; at Taylor order T, of
/// rank (m + T)!/(m! T!) − 1 at most (Ezhela 2006, section 4). A result of full rank is given as
/// correlations, with guard digits beyond its threshold. A singular one has no safe rounding, so it
/// is given as the exact product of a rounded factor with its transpose. Both are proved valid.
namespace constaudit {

struct PropagationOptions {
  std::size_t order = 1;
  std::size_t trials = 0;  ///< Monte Carlo instead of Taylor, if not zero.
  std::uint64_t seed = 1;
  bool advises = true;  ///< Give budgets and warnings, as of higher orders that change the result.
  double coverage = 0.95;
};

/// Where an output's uncertainty comes from, to first order (GUM 5.1.3 and 5.2.2).
struct Budget {
  struct Entry {
    std::string input;
    Measurement measured;
    Distribution distribution;
    Extended sensitivity = 0;
    Extended contribution = 0;      ///< The sensitivity times the input's uncertainty.
    std::optional<double> share{};  ///< Of the variance, unless that is zero.
    std::string unit{};             ///< The input's. The contribution is in that of the result.
  };
  std::vector<Entry> entries;
  double share_of_correlations = 0;          ///< Negative where they lessen the variance.
  std::optional<double> degrees_of_freedom;  ///< By Welch and Satterthwaite; absent for infinitely many.
};

struct Coverage {
  double probability = 0;
  std::pair<Decimal, Decimal> interval;  ///< With equal probabilities below and above it.
  std::optional<double> factor{};        ///< Where it is from a t or normal distribution, and not from draws.
  std::optional<std::pair<Decimal, Decimal>> shortest{};
};

/// How far a result might move if its inputs' rounding could be undone exactly. These are estimates.
struct Ranges {
  double value = 0;
  double uncertainty = 0;
};

struct Propagated {
  Table table;  ///< Its `reading` states the method and what it assumes.
  std::string method;
  std::size_t order = 0;
  long bits = 0;
  std::vector<std::string> warnings;
  std::vector<Budget> budgets{};  ///< For each output, if there are any.
  std::vector<std::optional<Coverage>> coverages{};
  std::vector<Ranges> ranges{};  ///< For each output, if the inputs are a recovered release's.
  bool only_repeats = false;     ///< It is singular only as it has one result in several units.
};

/// Throws, with the witness, if the matrix of the inputs is not valid.
Propagated propagate(const Table& inputs, const std::vector<Output>& outputs,
                     const PropagationOptions& options);

/// GUM H.2's second approach: the outputs for each observation, then their means and covariance.
Propagated propagate_each(const Columns& observations, const std::vector<Output>& outputs);

/// Throws an Error that gives the witness if the table is indefinite.
void require_valid(const Table& table);

/// An F with FFᵀ the covariance of a valid table.
std::vector<std::vector<double>> factor_in_doubles(const Table& table);

/// The decimals at which a correlation near ±1 shows `digits` of its distance from there; at least `least`.
int decimals_to_tell_from_one(const Decimal& correlation, int digits, int least);

struct ValidCorrelations {
  DecimalMatrix matrix;
  bool are_moved = false;  ///< Rounding alone left them indefinite, so all were shrunk a little.
};

/// Correlations near those of a valid table, that are themselves valid. They have enough decimals that the
/// shrinking is far less than any one's distance from ±1.
ValidCorrelations valid_correlations(const Table& table);

}  // namespace constaudit
