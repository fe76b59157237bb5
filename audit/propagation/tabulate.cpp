#include "audit/propagation/tabulate.hpp"

#include "audit/spectrum/spectrum.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/model/gram.hpp"

namespace constaudit {
namespace {

constexpr int kGuardDigits = 7;  // so that the smallest eigenvalue keeps six digits
constexpr int kFactorDigits = 12;
constexpr int kWorkingDecimals = 95;

int leading_place(const Real& x) { return static_cast<int>(x.leading_place()); }

/// `digits` counts from the first digit of the uncertainty.
Measurement rounded_result(const Real& mean, const Real& variance, int digits) {
  if (variance == 0) {
    constexpr int kMostZerosWritten = 3;  // 20 is written so, and 3e8 with its power
    const Decimal exact = Decimal::significant(to_rational(mean), 2 * kFactorDigits).trimmed();
    return measurement(exact.is_whole() && exact.exponent() <= kMostZerosWritten ? exact.rounded(0) : exact,
                       Decimal());
  }
  int decimals = digits - 1 - leading_place(sqrt(variance));
  if (mean != 0) decimals = std::min(decimals, limits::kDigits - 2 - leading_place(mean));
  return measurement(Decimal::from(to_rational(mean), decimals),
                     Decimal::from(to_rational(sqrt(variance)), decimals));
}

DecimalMatrix correlations_at(const RealMatrix& covariance, int decimals) {
  return DecimalMatrix::symmetric(covariance.size(), [&](std::size_t i, std::size_t j) {
    return Decimal::from(to_rational(covariance[i][j] / sqrt(covariance[i][i] * covariance[j][j])), decimals);
  });
}

DecimalMatrix product_of_rounded(const Factor& factor, const RealMatrix& covariance,
                                 const std::vector<Quantity>& quantities) {
  Columns shifts{quantities, std::vector<std::vector<Decimal>>(factor.pivots.size())};
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    for (std::size_t k = 0; k < factor.pivots.size(); ++k) {
      const Real& entry = factor.rows[i][k];
      // A pivot keeps its own digits, however small, so that the rank is kept too.
      const Real size = factor.pivots[k] == i ? entry : sqrt(covariance[i][i]);
      shifts.rows[k].push_back(
          size == 0 ? Decimal() : Decimal::from(to_rational(entry), kFactorDigits - 1 - leading_place(size)));
    }
  }
  return covariance_of_shifts(shifts).matrix;
}

}  // namespace

Table tabulate(const Moments& moments, const Factor& factor, std::vector<Quantity> quantities) {
  Table table = computed_table(std::move(quantities), {}, TableKind::correlation);
  int digits = kFactorDigits - 2;
  if (factor.pivots.size() == table.size()) {
    table.matrix = correlations_at(moments.covariance, kWorkingDecimals);
    const int threshold =
        find_thresholds(table, analyse(table.matrix), false).digits.value_or(kWorkingDecimals);
    table.matrix = correlations_at(moments.covariance, std::min(threshold + kGuardDigits, kWorkingDecimals));
    digits = threshold / 2 + kGuardDigits;
  } else {
    table.kind = TableKind::covariance;
    table.matrix = product_of_rounded(factor, moments.covariance, table.quantities);
  }
  for (std::size_t i = 0; i < table.size(); ++i) {
    table.quantities[i].measured = rounded_result(moments.means[i], moments.covariance[i][i], digits);
  }
  if (!is_valid(table.matrix)) fail("the computed matrix failed its proof, which is a fault in constaudit");
  table.id.name = "propagated";
  return table;
}

}  // namespace constaudit
