#include "core/precision.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace constaudit {
namespace {

bool is_unit(const Decimal& number) { return number.abs() == Decimal(1); }

}  // namespace

Precision Precision::shown_by(const DecimalMatrix& matrix, bool correlation) {
  std::vector<char> counts(matrix.pool().size(), 0);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      if (i != j || !correlation) counts[matrix.id(i, j)] = 1;
    }
  }
  Precision precision{correlation, 0, 0, correlation};
  std::optional<int> decimals;
  int decimals_of_units = 0;
  for (std::size_t id = 0; id < counts.size(); ++id) {
    const Decimal& entry = matrix.pool()[id];
    if (counts[id] == 0) continue;
    if (correlation && std::fabs(matrix.approximations()[id]) > 0.9999999L && is_unit(entry)) {
      decimals_of_units = std::max(decimals_of_units, entry.decimals());
      continue;
    }
    decimals = std::max(decimals.value_or(entry.decimals()), entry.decimals());
    precision.significant = std::max(precision.significant, entry.significant_digits());
    precision.exact = precision.exact && entry.is_whole();
  }
  precision.decimals = decimals.value_or(decimals_of_units);
  precision.exact = precision.exact && precision.decimals <= 0;
  return precision;
}

Precision Precision::with_digits(int digits) const {
  if (correlation) return {true, digits, 0, false};
  return {false, decimals + std::max(0, digits - significant), digits, false};
}

int Precision::last_place(const Decimal& entry) const {
  if (significant == 0 || entry.is_zero()) return -decimals;
  // A correlation printed as ±1 was rounded from 0.99..., whose first digit is a place lower.
  const int leading = correlation && is_unit(entry) ? -1 : entry.leading_place();
  return std::max(-decimals, leading - significant + 1);
}

DecimalMatrix Precision::units(const DecimalMatrix& matrix) const {
  DecimalMatrix result = matrix.map([&](const Decimal& entry) { return Decimal(1, last_place(entry)); });
  if (correlation) {
    const auto zero = result.add_to_pool(Decimal());
    for (std::size_t i = 0; i < result.size(); ++i) result.set(i, i, zero);
  }
  return result;
}

DecimalMatrix Precision::radii(const DecimalMatrix& matrix) const {
  const Decimal share = exact ? Decimal() : half_unit(0);
  return units(matrix).map([&](const Decimal& unit) { return unit * share; });
}

}  // namespace constaudit
