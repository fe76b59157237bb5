#pragma once

#include <bit>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace constaudit {

/// The 80-bit format of x86 in software, for processors whose `long double` is only a double.
///
/// It has a significand of 64 bits, and magnitudes from 2^-16382 to 2^16384. MPFR rounds each operation and
/// each function to the nearest, so + − × ÷ and the square root give the very bits that x86 gives. There are
/// no subnormal numbers: a smaller result is zero.
class SoftExtended {
 public:
  constexpr SoftExtended() = default;

  /// Like a built-in type, it takes any double and any integer of up to 64 bits, exactly.
  template <std::integral Whole>
  constexpr SoftExtended(Whole value)
      : SoftExtended(value < Whole{}, static_cast<std::uint64_t>(value < Whole{} ? 0ULL - value : value), 0) {
  }
  constexpr SoftExtended(double value) : SoftExtended(from_bits(std::bit_cast<std::uint64_t>(value))) {}

  explicit operator double() const;
  explicit operator float() const;
  template <std::integral Whole>
  explicit operator Whole() const {
    return static_cast<Whole>(truncated());
  }

  constexpr SoftExtended operator-() const { return with_sign(!is_negative_); }
  friend SoftExtended operator+(SoftExtended a, SoftExtended b) { return a += b; }
  friend SoftExtended operator-(SoftExtended a, SoftExtended b) { return a -= b; }
  friend SoftExtended operator*(SoftExtended a, SoftExtended b) { return a *= b; }
  friend SoftExtended operator/(SoftExtended a, SoftExtended b) { return a /= b; }
  SoftExtended& operator+=(SoftExtended other);
  SoftExtended& operator-=(SoftExtended other) { return *this += -other; }
  SoftExtended& operator*=(SoftExtended other);
  SoftExtended& operator/=(SoftExtended other);

  friend std::partial_ordering operator<=>(SoftExtended a, SoftExtended b) { return a.compare(b); }
  friend bool operator==(SoftExtended a, SoftExtended b) { return std::is_eq(a.compare(b)); }

  // As in <cmath>. Being friends, they are found only through an argument of this type.
  friend constexpr SoftExtended fabs(SoftExtended x) { return x.with_sign(false); }
  friend constexpr SoftExtended abs(SoftExtended x) { return fabs(x); }
  friend constexpr bool isfinite(SoftExtended x) { return x.kind_ == Kind::zero || x.kind_ == Kind::regular; }
  friend constexpr bool isnormal(SoftExtended x) { return x.kind_ == Kind::regular; }
  friend constexpr SoftExtended copysign(SoftExtended x, SoftExtended y) {
    return x.with_sign(y.is_negative_);
  }
  friend constexpr int ilogb(SoftExtended x) { return x.exponent_ - 1; }
  friend SoftExtended ldexp(SoftExtended x, int power);
  friend SoftExtended frexp(SoftExtended x, int* power);
  friend SoftExtended modf(SoftExtended x, SoftExtended* whole);
  friend SoftExtended remainder(SoftExtended x, SoftExtended y);
  friend SoftExtended floor(SoftExtended x);
  friend SoftExtended ceil(SoftExtended x);
  friend long lround(SoftExtended x);
  friend long long llrint(SoftExtended x);
  friend SoftExtended sqrt(SoftExtended x);
  friend SoftExtended pow(SoftExtended x, SoftExtended y);
  friend SoftExtended exp(SoftExtended x);
  friend SoftExtended log(SoftExtended x);
  friend SoftExtended log10(SoftExtended x);
  friend SoftExtended sin(SoftExtended x);
  friend SoftExtended cos(SoftExtended x);
  friend SoftExtended atan2(SoftExtended y, SoftExtended x);

  /// The same number in MPFR's form.
  class Unpacked;

 private:
  enum class Kind : std::uint8_t { not_a_number, infinite, zero, regular };

  /// ±whole × 2^power
  constexpr SoftExtended(bool is_negative, std::uint64_t whole, int power) : is_negative_(is_negative) {
    if (whole == 0) return;
    significand_ = whole << std::countl_zero(whole);
    exponent_ = power + 64 - std::countl_zero(whole);
    kind_ = Kind::regular;
  }

  /// A double is a sign, 11 bits of biased exponent, and 52 bits of fraction.
  static constexpr SoftExtended from_bits(std::uint64_t bits) {
    constexpr std::uint64_t kLeadingOne = std::uint64_t{1} << 52U;
    constexpr int kLeastPower = -1074;
    constexpr int kNotFinite = 0x7FF;
    const bool is_negative = (bits >> 63U) != 0;
    const int biased = static_cast<int>(bits >> 52U) & kNotFinite;
    const std::uint64_t fraction = bits % kLeadingOne;
    if (biased == 0) return {is_negative, fraction, kLeastPower};
    SoftExtended result(is_negative, kLeadingOne + fraction, kLeastPower + biased - 1);
    if (biased == kNotFinite) result.kind_ = fraction == 0 ? Kind::infinite : Kind::not_a_number;
    return result;
  }

  constexpr SoftExtended with_sign(bool is_negative) const {
    SoftExtended result = *this;
    result.is_negative_ = is_negative;
    return result;
  }

  std::partial_ordering compare(SoftExtended other) const;
  long truncated() const;

  // A regular number is ±0.significand × 2^exponent in binary, with a leading 1.
  std::uint64_t significand_ = 0;
  int exponent_ = 0;
  Kind kind_ = Kind::zero;
  bool is_negative_ = false;
};

}  // namespace constaudit

template <>
struct std::numeric_limits<constaudit::SoftExtended> {
  static constexpr bool is_specialized = true;
  static constexpr bool is_integer = false;
  static constexpr bool is_signed = true;
  static constexpr int digits = 64;
  static constexpr int min_exponent = -16381;
  static constexpr int max_exponent = 16384;
  static constexpr constaudit::SoftExtended epsilon() { return 0x1p-63; }
};
