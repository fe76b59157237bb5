#include "audit/rounding/rounding.hpp"

#include <algorithm>

#include "audit/exact/certificates.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/numeric/dense.hpp"
#include "audit/rounding/blame.hpp"
#include "audit/rounding/box_search.hpp"
#include "core/error.hpp"

namespace constaudit {
namespace {

constexpr int kBracketDigits = 3;

/// A certificate holds for every box narrower than −⟨Z, R⟩ / Σ unitᵢⱼ|Zᵢⱼ| units.
std::optional<Decimal> change_proved_by(const std::vector<IntegerVector>& vectors,
                                        const DecimalMatrix& published, const DecimalMatrix& units) {
  const DualSums sums = dual_sums(published, units, vectors);
  if (sums.spread.is_zero()) return std::nullopt;  // the fault is on a correlation's diagonal
  return Decimal::significant(-sums.inner.rational() / sums.spread.rational(), kBracketDigits, Round::down);
}

/// Doubles, then bisects, the width of the box. Keeps the strongest certificate.
void bracket_change(const DecimalMatrix& published, const DecimalMatrix& units, Rounding& result) {
  constexpr int kMostSearches = 16;

  Rational unsettled = result.change_at_least->rational();  // no wider box is known to fail
  for (int search = 0; search < kMostSearches; ++search) {
    const auto& most = result.change_at_most;
    if (most && most->rational() <= unsettled * Rational(51, 50)) break;
    const Decimal width = Decimal::significant(
        most ? Rational((unsettled + most->rational()) / 2) : Rational(2 * unsettled), kBracketDigits);
    Rounding trial = search_box({published, units.map([&](const Decimal& unit) { return unit * width; })},
                                Effort::side_question);
    if (trial.answer == RoundingAnswer::explains) {
      result.change_at_most = width;
      continue;
    }
    if (trial.answer == RoundingAnswer::cannot_explain) {
      result.change_at_least = change_proved_by(trial.vectors, published, units);
      result.vectors = std::move(trial.vectors);
    }
    unsettled = std::max(width, *result.change_at_least).rational();
  }
}

// The table's box holds a valid matrix exactly when that of its distinct rows does: one is a
// principal submatrix of the other, and expands to it.
Rounding solve(const DecimalMatrix& published, const Precision& precision, bool diagnose) {
  const RowClasses classes = merge_equal_rows(published);
  const DecimalMatrix merged = published.submatrix(classes.representatives);
  const Box box{merged, precision.radii(merged)};
  Rounding result = search_box(box, Effort::main_question);
  if (diagnose && result.answer == RoundingAnswer::cannot_explain) {
    const DecimalMatrix units = precision.units(merged);
    result.change_at_least = change_proved_by(result.vectors, merged, units);
    // A fault below 1e-12 is nobody's, and each further search would need exact refinement.
    if (merged.size() <= kMostRowsForBlame &&
        !cholesky_succeeds(scaled(merged, unit_scale(merged)), -1e-12)) {
      assign_blame(box, precision, classes, result);
      if (result.change_at_least) bracket_change(merged, units, result);
    }
  }

  if (result.valid_matrix) result.valid_matrix = classes.expand(*result.valid_matrix);
  for (IntegerVector& v : result.vectors) v = scatter(v, classes.representatives, published.size());
  const DecimalMatrix radii = precision.radii(published);
  if (result.valid_matrix
          ? !proves_rounding_explains(published, radii, *result.valid_matrix)
          : !result.vectors.empty() && !proves_rounding_cannot_explain(published, radii, result.vectors)) {
    fail("a certificate failed its check, which is a fault in constaudit");
  }
  return result;
}

}  // namespace

Rounding decide_rounding(const DecimalMatrix& published, const Precision& precision) {
  return solve(published, precision, false);
}

Rounding diagnose_rounding(const DecimalMatrix& published, const Precision& precision) {
  return solve(published, precision, true);
}

}  // namespace constaudit
