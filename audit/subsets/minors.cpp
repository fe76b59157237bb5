#include "audit/subsets/minors.hpp"

#include <algorithm>

#include "core/exact/wide.hpp"

namespace constaudit {

ExactMinors::ExactMinors(const DecimalMatrix& matrix)
    : matrix_(matrix), integers_(matrix.integer_pool(matrix.finest_exponent())) {
  constexpr long kLargest = 1'500'000'000;  // 2·kLargest² < 2^63 and 24·kLargest⁴ < 2^127
  if (std::any_of(integers_.begin(), integers_.end(), [](const Integer& x) { return abs(x) > kLargest; }))
    return;
  for (const Integer& entry : integers_) words_.push_back(entry.get_si());
}

template <std::size_t N>
int ExactMinors::sign(const std::array<std::size_t, N>& rows) const {
  if (is_slow()) {
    return sgn(small_determinant<N, Integer, Integer>([&](std::size_t a, std::size_t b) -> const Integer& {
      return integers_[matrix_.id(rows[a], rows[b])];
    }));
  }
  const Wide determinant = small_determinant<N, std::int64_t, Wide>(
      [&](std::size_t a, std::size_t b) { return words_[matrix_.id(rows[a], rows[b])]; });
  return static_cast<int>(determinant > 0) - static_cast<int>(determinant < 0);
}

template int ExactMinors::sign(const std::array<std::size_t, 2>&) const;
template int ExactMinors::sign(const std::array<std::size_t, 3>&) const;
template int ExactMinors::sign(const std::array<std::size_t, 4>&) const;

}  // namespace constaudit
