#pragma once

#include <string>
#include <string_view>

#include "core/exact/number.hpp"

namespace constaudit {

/// How a copy of a number compares with the published one.
enum class Likeness {
  same,       ///< Or the double nearest to it, or an exact value carried further.
  shortened,  ///< Rounded or cut to fewer digits, or the nearest float.
  extended,   ///< It has more digits, and rounds to the published value.
  computed,   ///< It has more digits, and is within a few of the published uncertainties.
  different
};

/// In uncertainties. The ingredients of a computed value may be from several releases.
constexpr int kComputedWithin = 5;

Likeness likeness(const Decimal& copy, const Measurement& published);

/// The decimals up to the last digit that says something. The zeros of 300000000 may only fill places.
int last_telling_decimal(const Decimal& number);

/// The digits up to that one.
std::string telling_digits_of(const Decimal& number);

/// What turns one string of digits into another. The rarer by chance come first.
enum class Slip { none, swapped, dropped, changed, added, two, many };

/// `typed` may also have been rounded or cut, or be longer.
Slip slip_between(std::string_view typed, std::string_view published);

/// How many of the typed digits that compares.
std::size_t comparable_digits(std::string_view typed, std::string_view published);

/// A quick test that passes digits that are near the published ones or one slip from them, and few others.
bool start_alike(std::string_view typed, std::string_view published);

/// "10 times too large" for 1, and "1e10 times too small" for −10.
std::string too_large_or_small(int power);

/// "1e10 times too large" or "of the wrong sign", if the digits are right; otherwise nothing.
std::string wrong_power(const Decimal& copy, const Measurement& published);

/// Empty if the uncertainty is right, or not given.
std::string uncertainty_fault(const Measurement& copy, const Measurement& published);

}  // namespace constaudit
