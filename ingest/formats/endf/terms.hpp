#pragma once

#include "core/printing/printing.hpp"
#include "ingest/formats/endf/records.hpp"

/// The terms whose sum is a covariance (ENDF-102, chapter 33). Each is one LIST, whose flag LB says what its
/// numbers F mean for two energies that lie in the intervals k and l of its own grid.
///
///     LB = 1      Fₖ if k = l                    LB = 5, 7   Fₖₗ, as a triangle or a square
///     LB = 2      Fₖ·Fₗ                          LB = 6      Fₖₗ, with a second grid for l
///     LB = 3      Fₖ·F′ₗ, with a second table    LB = 4      Fₖ·F′ₗ·F′ₘ, if both lie in k
///
/// These are relative, but for MF35's LB = 7. LB = 0 is absolute, and LB = 8 and 9 depend on the user's
/// groups, so those cannot be added to them without the cross section.
namespace constaudit::endf {

/// Energies in ascending order. Interval k is from edge k up to, but not including, edge k + 1.
using Edges = std::vector<Decimal>;

struct Term {
  Edges rows;
  Edges columns;
  Box numbers;                       ///< By interval; a rectangle fills a corner of it.
  std::vector<std::uint32_t> lines;  ///< By the pool id of the centre.
  Precision precision;
  std::optional<Decimal> correlation_step{};  ///< It was made from correlations rounded to this.
};

/// Energies at which the file has a term that is not in the sum.
struct Omission {
  Decimal low;
  Decimal high;
  std::string what;                   ///< "short-range terms (LB=8)"
  bool needs_whole_interval = false;  ///< It bears on no interval that reaches above `high`.

  static Omission everywhere(std::string what);
};

/// One reaction with itself, or with another.
struct Terms {
  std::vector<Term> included;
  std::vector<Omission> omitted;
};

/// The cells that one material's terms may yet take, since a short list can stand for a large matrix.
class CellBudget {
 public:
  CellBudget();
  bool take(std::size_t cells);

 private:
  std::size_t left_;
};

/// Adds the term in `list`, which `records` has just read. `is_own`: it is of a reaction with itself.
void add_term(const List& list, bool is_own, const Records& records, CellBudget& budget, Terms& terms);

/// For each interval of `fine`, the one of `coarse` in which it starts, if any.
std::vector<std::optional<std::size_t>> intervals_in(const Edges& coarse, const Edges& fine);

Edges union_of(const Edges& a, const Edges& b);

/// "1.2e6", "0.0253".
std::string energy_in_words(const Decimal& energy);

}  // namespace constaudit::endf
