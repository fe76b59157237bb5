#pragma once

#include <cfloat>
#include <cmath>
#include <string>

#include "core/platform/soft_extended.hpp"

namespace constaudit {

/// Floating point with a significand of at least 64 bits, and exponents up to ±4931.
///
/// The bits let a decimal be scaled and then rounded to a double with little more than that one rounding's
/// error, on which the proofs' bounds rest. The range holds any product of input numbers.
///
/// It is not a built-in type on every processor. So call its functions without `std::`, convert it to other
/// types with a cast, print it with `estimate`, and write constants as doubles.
#if LDBL_MANT_DIG >= 64 && LDBL_MAX_EXP >= 16384 && !defined(CONSTAUDIT_PORTABLE)
using Extended = long double;
#else
using Extended = SoftExtended;
#endif

struct LeadingDigits {
  std::string digits;
  int exponent;  ///< The power of ten of the first.
};

/// A positive, finite number, correctly rounded to so many decimal digits.
LeadingDigits leading_digits(Extended value, int count);

// NOLINTBEGIN(misc-unused-using-decls): they are for the files that include this one
using std::ceil, std::copysign, std::exp, std::fabs, std::floor, std::frexp, std::ilogb, std::isfinite,
    std::isnormal, std::ldexp, std::llrint, std::log, std::log10, std::lround, std::modf, std::pow,
    std::remainder, std::sqrt;
// NOLINTEND(misc-unused-using-decls)

}  // namespace constaudit
