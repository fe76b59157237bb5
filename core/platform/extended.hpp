#pragma once

#include <cmath>
#include <limits>

namespace constaudit {

/// Floating point with a significand of at least 64 bits, and the range to hold any product of input numbers.
///
/// It is not a built-in type on every processor. So call its functions without `std::`, convert it to other
/// types with a cast, and write constants as doubles.
using Extended = long double;

static_assert(std::numeric_limits<Extended>::digits >= 64 &&
              std::numeric_limits<Extended>::max_exponent10 >= 4932);

// NOLINTBEGIN(misc-unused-using-decls): they are for the files that include this one
using std::ceil, std::copysign, std::exp, std::fabs, std::floor, std::frexp, std::ilogb, std::isfinite,
    std::isnormal, std::ldexp, std::llrint, std::log, std::log10, std::lround, std::modf, std::pow,
    std::remainder, std::sqrt;
// NOLINTEND(misc-unused-using-decls)

}  // namespace constaudit
