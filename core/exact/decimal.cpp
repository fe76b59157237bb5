#include "core/exact/decimal.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <tuple>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// Nearly all printed numbers need only these, for which GMP need not allocate.
constexpr auto kSmallPowersOfTen = [] {
  std::array<long, 19> powers{1};
  for (std::size_t k = 1; k < powers.size(); ++k) powers[k] = 10 * powers[k - 1];
  return powers;
}();

bool is_small_power(int power) { return power >= 0 && power < std::ssize(kSmallPowersOfTen); }

Integer divide(const Integer& numerator, const Integer& denominator, Round mode) {
  Integer quotient;
  switch (mode) {
    case Round::down:
      mpz_fdiv_q(quotient.get_mpz_t(), numerator.get_mpz_t(), denominator.get_mpz_t());
      return quotient;
    case Round::up:
      mpz_cdiv_q(quotient.get_mpz_t(), numerator.get_mpz_t(), denominator.get_mpz_t());
      return quotient;
    case Round::toward_zero:
      return numerator / denominator;
    case Round::nearest:
      break;
  }
  return (2 * numerator + sgn(numerator) * denominator) / (2 * denominator);
}

/// value = result × 2^shift, cut to 63 bits.
Extended leading_bits(const Integer& value, int& shift) {
  shift = std::max(0, static_cast<int>(mpz_sizeinbase(value.get_mpz_t(), 2)) - 63);
  if (shift == 0) return static_cast<Extended>(value.get_si());
  Integer top;
  mpz_tdiv_q_2exp(top.get_mpz_t(), value.get_mpz_t(), static_cast<mp_bitcnt_t>(shift));
  return static_cast<Extended>(top.get_si());
}

Extended ten_to(int power) {
  constexpr int kExactPowers = 27;  // 5^27 < 2^64
  if (power > kExactPowers) return pow(Extended{10}, power);
  Extended result = 1;
  while (power-- > 0) result *= 10;
  return result;
}

}  // namespace

Integer power_of_ten(int exponent) {
  if (is_small_power(exponent)) return kSmallPowersOfTen[exponent];
  Integer result;
  mpz_ui_pow_ui(result.get_mpz_t(), 10, static_cast<unsigned long>(exponent));
  return result;
}

std::vector<std::string> to_strings(const IntegerVector& integers) {
  std::vector<std::string> texts;
  texts.reserve(integers.size());
  for (const Integer& integer : integers) texts.push_back(integer.get_str());
  return texts;
}

Decimal Decimal::from(const Rational& value, int decimals, Round mode) {
  const Integer scale = power_of_ten(std::abs(decimals));
  return Decimal(decimals >= 0 ? divide(value.get_num() * scale, value.get_den(), mode)
                               : divide(value.get_num(), value.get_den() * scale, mode),
                 -decimals);
}

Decimal Decimal::near(Extended value, int decimals, Round mode) {
  if (mode == Round::nearest && decimals >= 0) {
    const Extended scaled = value * ten_to(decimals);
    if (fabs(scaled) < 1e15) return Decimal(lround(scaled), -decimals);
  }
  return from(exact_rational(value), decimals, mode);
}

Decimal Decimal::significant(const Rational& value, int digits, Round mode) {
  if (sgn(value) == 0) return {};
  const auto length = [](const Integer& x) { return static_cast<int>(mpz_sizeinbase(x.get_mpz_t(), 10)); };
  const int ample = length(value.get_den()) - length(value.get_num()) + 3;
  const int leading = from(value, ample, Round::toward_zero).leading_place();
  const Decimal result = from(value, digits - 1 - leading, mode);
  return result.significant_digits() > digits ? result.rounded(result.decimals() - 1) : result;
}

Decimal Decimal::from_str(std::string_view text) {
  constexpr int kLongest = 4 * (limits::kDigits + limits::kExponent);
  const std::size_t mark = std::min(text.find('e'), text.size());
  const auto power = mark < text.size() ? parse_int(text.substr(mark + 1)) : 0;
  std::string digits(text.substr(0, mark));
  const std::size_t point = std::min(digits.find('.'), digits.size());
  digits.erase(point, 1);
  Integer significand;
  if (!power || *power > kLongest || *power < -kLongest || mark > kLongest ||
      significand.set_str(digits, 10) != 0) {
    fail("{} is not a decimal number", quote(text));
  }
  return Decimal(significand, *power - static_cast<int>(digits.size() - point));
}

bool Decimal::is_whole() const {
  if (is_small_power(-exponent_))
    return mpz_divisible_ui_p(significand_.get_mpz_t(), kSmallPowersOfTen[-exponent_]) != 0;
  return trimmed().exponent_ >= 0;
}

int Decimal::significant_digits() const {
  if (significand_.fits_slong_p()) {  // as nearly all do; GMP's way would allocate
    int count = 0;
    for (long rest = significand_.get_si(); rest != 0; rest /= 10) ++count;
    return count;
  }
  const int digits = static_cast<int>(mpz_sizeinbase(significand_.get_mpz_t(), 10));  // may be one too many
  return mpz_cmpabs(significand_.get_mpz_t(), power_of_ten(digits - 1).get_mpz_t()) < 0 ? digits - 1 : digits;
}

Rational Decimal::rational() const {
  if (exponent_ >= 0) return {in_units_of(0)};
  Rational result(significand_, power_of_ten(-exponent_));
  result.canonicalize();
  return result;
}

Extended Decimal::approximate() const {
  const Extended digits = constaudit::approximate(significand_);
  return exponent_ >= 0 ? digits * ten_to(exponent_) : digits / ten_to(-exponent_);
}

double Decimal::to_double() const {
  // One operation on two exact doubles is correctly rounded (Clinger 1990).
  if (is_small_power(std::abs(exponent_)) && mpz_sizeinbase(significand_.get_mpz_t(), 2) <= DBL_MANT_DIG) {
    const auto digits = static_cast<double>(significand_.get_si());
    const auto scale = static_cast<double>(kSmallPowersOfTen[std::abs(exponent_)]);
    return exponent_ < 0 ? digits / scale : digits * scale;
  }
  return std::strtod(fmt::format("{}e{}", significand_.get_str(), exponent_).c_str(), nullptr);
}

Decimal Decimal::rounded(int decimals, Round mode) const {
  if (-decimals <= exponent_) return Decimal(in_units_of(-decimals), -decimals);
  return Decimal(divide(significand_, power_of_ten(-decimals - exponent_), mode), -decimals);
}

Decimal Decimal::trimmed() const {
  if (is_zero()) return {};
  if (mpz_divisible_ui_p(significand_.get_mpz_t(), 10) == 0) return *this;
  Integer rest;
  const auto zeros = mpz_remove(rest.get_mpz_t(), significand_.get_mpz_t(), Integer(10).get_mpz_t());
  return Decimal(rest, exponent_ + static_cast<int>(zeros));
}

Integer Decimal::in_units_of(int exponent) const {
  if (exponent == exponent_ || is_zero()) return significand_;
  const int shift = exponent_ - exponent;
  if (is_small_power(shift)) return significand_ * kSmallPowersOfTen[shift];
  return significand_ * power_of_ten(shift);
}

std::string Decimal::plain() const {
  std::string digits = exponent_ <= 0 && mpz_size(significand_.get_mpz_t()) <= 1
                           ? std::to_string(significand_.get_ui())  // of its absolute value
                           : Integer(::abs(in_units_of(std::min(exponent_, 0)))).get_str();
  if (exponent_ < 0) {
    const auto places = static_cast<std::size_t>(-exponent_);
    if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
    digits.insert(digits.size() - places, 1, '.');
  }
  if (sign() < 0) digits.insert(0, 1, '-');
  return digits;
}

std::string Decimal::str() const {
  constexpr int kSmallestPlainPlace = -7;
  if (is_zero() ||
      (exponent_ <= 0 && (exponent_ >= kSmallestPlainPlace || leading_place() >= kSmallestPlainPlace))) {
    return plain();
  }
  const int leading = leading_place();
  return fmt::format("{}e{}", times_ten_to(-leading).plain(), leading);
}

Decimal operator+(const Decimal& a, const Decimal& b) {
  const auto& [finer, coarser] = a.exponent_ <= b.exponent_ ? std::tie(a, b) : std::tie(b, a);
  Integer sum = coarser.in_units_of(finer.exponent_);
  sum += finer.significand_;
  return Decimal(std::move(sum), finer.exponent_);
}

Decimal operator*(const Decimal& a, const Decimal& b) {
  return Decimal(a.significand_ * b.significand_, a.exponent_ + b.exponent_);
}

std::strong_ordering operator<=>(const Decimal& a, const Decimal& b) {
  if (a.exponent_ == b.exponent_) return cmp(a.significand_, b.significand_) <=> 0;
  if (a.sign() != b.sign()) return a.sign() <=> b.sign();
  if (a.exponent_ < b.exponent_) return cmp(a.significand_, b.in_units_of(a.exponent_)) <=> 0;
  return cmp(a.in_units_of(b.exponent_), b.significand_) <=> 0;
}

Rational exact_rational(Extended value) {
  if (!isfinite(value)) fail("a computed number is not finite");
  int exponent = 0;
  Extended rest = frexp(value, &exponent);
  Integer digits;
  while (rest != 0) {
    Extended whole = 0;
    rest = modf(ldexp(rest, 32), &whole);
    digits = (digits << 32U) + static_cast<long>(whole);
    exponent -= 32;
  }
  const Rational result(digits);
  const auto shift = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent >= 0 ? Rational(result << shift) : Rational(result >> shift);
}

Extended approximate(const Integer& value) {
  int shift = 0;
  const Extended top = leading_bits(value, shift);
  return shift == 0 ? top : ldexp(top, shift);
}

Extended approximate(const Rational& value) {
  int up = 0;
  int down = 0;
  const Extended ratio = leading_bits(value.get_num(), up) / leading_bits(value.get_den(), down);
  return ldexp(ratio, up - down);
}

Decimal square_root(const Rational& square, int decimals) {
  // The whole part of twice the root decides the rounding.
  const Integer twice = sqrt(Decimal::from(4 * square, 2 * decimals, Round::down).significand());
  return Decimal((twice + 1) / 2, -decimals);
}

}  // namespace constaudit
