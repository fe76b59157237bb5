#pragma once

#include <string>
#include <string_view>

namespace constaudit {

/// The factor by which a matrix in an equation or a program is to be multiplied, as a line for its grid's
/// title.
///
/// `before` and `after` are the text on either side of it: "V × 10^4 =", "1e-4 *", "/ 100". A factor on the
/// left of the equals sign divides, and "V^-1 =" adds a line that says it is an inverse. Throws if a name is
/// among the factors, if the part of a number is not plain, or if the factor is one like 1/3, which leaves no
/// exact decimals.
std::string factor_around(std::string_view before, std::string_view after);

}  // namespace constaudit
