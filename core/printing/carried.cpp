#include "core/printing/carried.hpp"

#include <algorithm>
#include <cstdlib>

namespace constaudit {

bool CarriedBox::is_open(std::size_t row) const {
  return std::binary_search(open_rows.begin(), open_rows.end(), row);
}

Indices CarriedBox::closed_rows() const {
  Indices rows = all_indices(ways.front().radius.size());
  std::erase_if(rows, [&](std::size_t row) { return is_open(row); });
  return rows;
}

std::shared_ptr<const CarriedBox> CarriedBox::part(const Indices& rows) const {
  CarriedBox box{{}, uniform};
  for (const Way& way : ways) box.ways.push_back({way.words, way.radius.submatrix(rows)});
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (is_open(rows[k])) box.open_rows.push_back(k);
  }
  return std::make_shared<const CarriedBox>(std::move(box));
}

Decimal rounded_to_field(const Rational& value, int digits) {
  if (sgn(value) == 0) return {};
  Decimal rounded = Decimal::significant(value, std::min(digits, kFieldDigits));
  const auto exponent_digits = static_cast<int>(std::to_string(std::abs(rounded.leading_place())).size());
  const int room = kFieldDigits + 1 - exponent_digits;
  return rounded.significant_digits() <= room ? rounded : Decimal::significant(value, room);
}

Decimal compact_correlation(long integer, int digits) {
  Decimal cut(integer, -digits);
  if (integer == 0 || cut.abs() == Decimal(1)) return cut;
  return cut + Decimal(cut.sign()) * half_unit(-digits);
}

}  // namespace constaudit
