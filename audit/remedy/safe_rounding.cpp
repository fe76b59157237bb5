#include "audit/remedy/safe_rounding.hpp"

#include <algorithm>
#include <cmath>

#include "audit/numeric/lapack.hpp"
#include "audit/propagation/propagate.hpp"
#include "audit/propagation/real.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "core/base/error.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr long kBits = 1024;
constexpr int kLongDecimals = 60;

bool has_values(const Table& table) {
  return std::all_of(table.quantities.begin(), table.quantities.end(), [&](const Quantity& quantity) {
    return quantity.measured && (quantity.measured->uncertainty || table.kind == TableKind::covariance);
  });
}

void require_definite(const Table& table) {
  require_valid(table);
  const Indices rows = table.constraining_positions();
  if (rows.empty() || verdict_of(table.matrix.submatrix(rows)) != Verdict::positive_definite) {
    fail(
        "the matrix is singular, so no rounding of it is safe; leave out a dependent quantity with {}, or "
        "propagate to a higher order",
        option("only"));
  }
}

/// The ellipsoid of k²C′ about the rounded values covers the original just when k²C′ ⪰ C/τ + ddᵀ/((1 − τ)R²)
/// for some τ in (0, 1), by the S-lemma; with d = 0, when k²C′ ⪰ C. The best τ is sought in doubles, after
/// whitening by C′, and the inequality is then proved: for `asked`, and for the least k, a little rounded up.
void judge_cover(const DecimalMatrix& original, const DecimalMatrix& rounded,
                 const std::vector<Decimal>& shift, const Decimal& asked, RoundingJudgement& judgement) {
  const Decimal radius_squared{Integer(judgement.radius_squared)};
  const auto n = static_cast<Eigen::Index>(shift.size());
  const Factor outer(to_real(rounded), 0);
  const Factor inner(to_real(original), 0);
  if (outer.pivots.size() < shift.size() || inner.pivots.size() < shift.size()) return;
  Dense whitened(n, n + 1);  // the columns of C's factor, then d/R
  for (Eigen::Index k = 0; k <= n; ++k) {
    RealVector column;
    for (Eigen::Index i = 0; i < n; ++i)
      column.push_back(k < n ? inner.rows[i][k] : to_real(shift[i]) / sqrt(to_real(radius_squared)));
    const RealVector z = outer.solve(column);
    for (Eigen::Index i = 0; i < n; ++i) whitened(i, k) = z[i].to_double();
  }
  const Dense spread = outer_product(whitened.leftCols(n));
  const Dense offset = outer_product(whitened.rightCols(1));
  if (!spread.allFinite() || !offset.allFinite()) return;
  const auto needed = [&](double odds) {  // the logarithm of τ/(1 − τ)
    return eigenvalues(spread * (1 + std::exp(-odds)) + offset * (1 + std::exp(odds)))[n - 1];
  };
  double low = -40;
  double high = 40;
  for (int step = 0; step < 60; ++step) {
    const double third = (high - low) / 3;
    if (needed(low + third) < needed(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  const bool is_centred =
      std::all_of(shift.begin(), shift.end(), [](const Decimal& d) { return d.is_zero(); });
  const Decimal rest = Decimal::near(1 / (1 + exp(static_cast<Extended>(low))), 20);
  const Decimal tau = is_centred ? Decimal(1) : Decimal(1) - rest;
  const auto is_enough = [&](const Decimal& k) {
    return is_valid(DecimalMatrix::symmetric(shift.size(), [&](std::size_t i, std::size_t j) {
      return (k * k * tau * rounded(i, j) - original(i, j)) * rest * radius_squared -
             tau * shift[i] * shift[j];
    }));
  };
  for (const double margin : {1 - 1e-9, 1 + 1e-9}) {
    const Decimal k = Decimal::significant(exact_rational(std::sqrt(needed(low)) * margin), 4, Round::up);
    if (!judgement.least_expansion && is_enough(k)) judgement.least_expansion = k;
  }
  judgement.covers = asked.sign() > 0 && is_enough(asked);
  if (*judgement.covers)
    judgement.least_expansion = std::min(judgement.least_expansion.value_or(asked), asked);
}

}  // namespace

Table as_correlations(const Table& table, std::optional<int> decimals) {
  Table result = computed_table(table.quantities, table.matrix, TableKind::correlation);
  result.id = table.id;
  if (table.kind == TableKind::correlation) {
    if (decimals && *decimals < -table.matrix.finest_exponent())
      result.matrix = rounded_correlations(table.matrix, *decimals);
    return result;
  }
  result.matrix = rounded_correlations(table.matrix, decimals.value_or(kLongDecimals));
  for (std::size_t i = 0; i < table.size(); ++i) {
    auto& measured = result.quantities[i].measured;
    const Decimal& variance = table.matrix(i, i);
    if (measured)
      measured = measurement(measured->value,
                             square_root(variance.rational(), kLongDecimals - variance.leading_place() / 2));
  }
  return result;
}

RoundingJudgement judge_rounding(const Table& original, const Table& proposed,
                                 const RoundingOptions& options) {
  require_definite(original);
  const Table before = original.subtable(original.inexact_positions());
  const Table after = proposed.subtable(original.inexact_positions());
  RoundingJudgement judgement;
  judgement.verdict = verdict_of(proposed.matrix.submatrix(original.constraining_positions()));
  if (judgement.verdict != Verdict::indefinite && !is_valid(proposed.matrix))
    judgement.verdict = Verdict::indefinite;
  judgement.radius_squared = options.cramer ? before.size() + 2 : 1;
  if (before.size() == 0 || !has_values(before) || !has_values(after)) return judgement;

  judgement.verdict =
      std::max(judgement.verdict, verdict_of(covariance_of(after)));  // an uncertainty may have become 0
  const WorkingPrecision precision(kBits);
  const DecimalMatrix covariance = covariance_of(before);
  const Decimal radius_squared{Integer(judgement.radius_squared)};
  std::vector<Decimal> shift;
  RealVector real_shift;
  for (std::size_t i = 0; i < before.size(); ++i) {
    shift.push_back(after.quantities[i].measured->value - before.quantities[i].measured->value);
    real_shift.push_back(to_real(shift.back()));
  }
  Real chi_squared = 0;
  for (const Real& z : Factor(to_real(covariance), 0).solve(real_shift)) chi_squared += z * z;
  judgement.chi_squared = chi_squared.to_double();
  // dᵀC⁻¹d < R² just when R²C − ddᵀ is positive definite.
  judgement.inside = verdict_of(DecimalMatrix::symmetric(shift.size(), [&](std::size_t i, std::size_t j) {
                       return radius_squared * covariance(i, j) - shift[i] * shift[j];
                     })) == Verdict::positive_definite;
  judgement.covers = false;
  if (judgement.verdict == Verdict::positive_definite)
    judge_cover(covariance, covariance_of(after), shift, options.expansion, judgement);
  return judgement;
}

SafeRounding round_safely(const Table& table, const RoundingOptions& options) {
  require_definite(table);
  SafeRounding result;
  const Analysis analysis = analyse(table.matrix);
  result.thresholds = find_thresholds(table, analysis, options.cramer);
  result.min_eigenvalue = static_cast<double>(analysis.eigenvalues[analysis.inertia.zero]);
  result.working_digits = widest_printing(table).published_digits;
  result.table = as_correlations(table, result.thresholds.digits);
  for (const ValueThreshold& threshold : result.thresholds.values) {
    auto& measured = result.table.quantities[*table.find(threshold.quantity)].measured;
    // With Cramér's radius the threshold can be coarser than the uncertainty, which must keep a digit.
    const auto shortened = [&](const Decimal& x) {
      return x.rounded(
          std::min(x.decimals(), std::max(threshold.decimals, -measured->uncertainty->leading_place())));
    };
    if (measured) measured = measurement(shortened(measured->value), shortened(*measured->uncertainty));
  }
  result.judgement = judge_rounding(table, result.table, options);
  if (!result.judgement.is_safe()) fail("the rounding failed its proof, which is a fault in constaudit");
  return result;
}

}  // namespace constaudit
