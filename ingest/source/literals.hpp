#pragma once

#include <optional>
#include <string_view>

#include "core/exact/number.hpp"

namespace constaudit {

/// Numbers as programs and documents spell them: 6.626e-34, 6.626d-34, 6.626_070_15e-34_dp, 299'792'458,
/// 6.626 070 15(81) × 10⁻³⁴, 6.63 \times 10^{-34} and 6.626 * 10**-34.
struct Literal {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::string spelled;  ///< In the form that parse_measurement reads.
  std::size_t digits = 0;
  bool has_exponent = false;

  /// What its spelling says of its type: 1.5f and 1.5_sp are single, and 1.5d0 and 1.5_dp are wider.
  enum class Type { unstated, single, wider };
  Type type = Type::unstated;
  bool is_product = false;  ///< Its power of ten is written as a factor.

  bool is_integer() const { return !has_exponent && spelled.find('.') == std::string::npos; }
};

/// The one that starts exactly there, without its sign.
std::optional<Literal> literal_at(std::string_view line, std::size_t begin);

/// The first that starts at `from` or later. Digits inside a name, a version or a hexadecimal number are
/// none.
std::optional<Literal> next_literal(std::string_view line, std::size_t from);

}  // namespace constaudit
