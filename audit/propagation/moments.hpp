#pragma once

#include "audit/propagation/real.hpp"
#include "core/formula/formula.hpp"
#include "core/model/gram.hpp"

/// The means and covariances of formulas. The inputs are jointly normal, with a valid matrix.
namespace constaudit {

/// Below this share of a variance, what is left of it counts as zero: its digits could not be read back.
constexpr double kTaylorRankTolerance = 1e-80;

/// The most terms that a Taylor series may have.
constexpr std::size_t kMostTerms = 20'000;

struct SampledIntervals {
  std::pair<Real, Real> symmetric;
  std::pair<Real, Real> shortest;
};

struct Moments {
  RealVector means;
  RealMatrix covariance;
  long bits = 0;  ///< The working precision.

  /// After Monte Carlo, the relative standard error of each uncertainty.
  std::vector<double> sampling_errors{};
  std::vector<std::optional<SampledIntervals>> intervals{};
};

/// (m + T)!/(m! T!), the number of terms up to degree T in m variables, or kMostTerms + 1 if more.
std::size_t count_terms(std::size_t inputs, std::size_t order);

/// The exact Gaussian moments of the Taylor polynomials. The precision is doubled until two runs
/// agree to 110 digits.
Moments taylor_moments(const Table& inputs, const std::vector<Output>& outputs, std::size_t order);

/// The L of x = μ + Lz, which turns the inputs into independent standard normal z. It is `Factor`'s, without
/// its zeros. Inputs that have no matrix are independent.
struct Whitening {
  std::vector<SparseRow> rows;
  Indices pivots;

  explicit Whitening(const Table& inputs);
};

/// Throws if the input has no value.
const Decimal& value_of(const Quantity& input);

/// Refuses a result that could not be written as input, before its digits are spelled out.
Moments checked(Moments moments);

/// The outputs for each row of observations, to 30 digits.
Columns evaluate_rows(const Columns& observations, const std::vector<Output>& outputs);

}  // namespace constaudit
