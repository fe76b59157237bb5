#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "ingest/source/literals.hpp"

namespace constaudit {

/// Arithmetic on nothing but literals and π, as in 4e-7 * np.pi, 1./137.036 and 6.022 * pow(10, 23).
struct Expression {
  std::size_t end = 0;
  Decimal value;
  /// How far a unit in the last place of each literal can move the value.
  Extended leeway = 0;
  /// The literals that are rounded values. None if the expression only gives one a power of ten.
  std::vector<Literal> operands{};
  /// The value if the literals of the type `single` are rounded to single precision, and there are any.
  std::optional<Decimal> in_single{};
};

/// The longest that starts there. Nothing for a lone literal, or for arithmetic on small integers. With
/// `is_single_by_default`, as in Fortran, a real literal that states no type is single.
std::optional<Expression> expression_at(std::string_view line, std::size_t begin, bool is_single_by_default);

bool is_single(const Literal& literal, bool is_single_by_default);

/// The nearest float, or zero if it is out of their range.
Decimal nearest_single(const Decimal& number);

}  // namespace constaudit
