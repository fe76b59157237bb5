#include "core/exact/decimal.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <numeric>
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

long divide(long numerator, long denominator, Round mode) {
  const long rest = numerator % denominator;
  const bool goes_outwards = (mode == Round::down && rest < 0) || (mode == Round::up && rest > 0) ||
                             (mode == Round::nearest && 2 * std::abs(rest) >= denominator);
  if (!goes_outwards) return numerator / denominator;
  return numerator / denominator + (rest < 0 ? -1 : 1);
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
  static const auto kUsualPowers = [] {
    constexpr std::size_t kExactPowers = 27;  // 5^27 < 2^64
    std::array<Extended, 80> powers{1};
    for (std::size_t k = 1; k < powers.size(); ++k)
      powers[k] = k <= kExactPowers ? 10 * powers[k - 1] : pow(Extended{10}, static_cast<int>(k));
    return powers;
  }();
  return power < std::ssize(kUsualPowers) ? kUsualPowers[power] : pow(Extended{10}, power);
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

Decimal::Decimal(Integer significand, int exponent) : exponent_(exponent) {
  if (mpz_cmpabs_ui(significand.get_mpz_t(), kLargestWord) <= 0) {
    word_ = significand.get_si();
  } else {
    word_ = sgn(significand);
    long_ = std::make_unique<const Integer>(std::move(significand));
  }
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
  const auto refuse = [&] { fail("{} is not a decimal number", quote(text)); };
  if (!power || *power > kLongest || *power < -kLongest || mark > kLongest) refuse();
  const int exponent = *power - static_cast<int>(digits.size() - point);
  long word = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), word);
  if (error == std::errc() && end == digits.data() + digits.size()) return Decimal(word, exponent);
  Integer significand;
  if (significand.set_str(digits, 10) != 0) refuse();
  return Decimal(std::move(significand), exponent);
}

bool Decimal::is_whole() const { return exponent_ >= 0 || trimmed().exponent_ >= 0; }

bool Decimal::ends_in_zero() const {
  return long_ ? mpz_divisible_ui_p(long_->get_mpz_t(), 10) != 0 : word_ % 10 == 0;
}

int Decimal::significant_digits() const {
  if (!long_) {
    return static_cast<int>(std::ranges::upper_bound(kSmallPowersOfTen, std::abs(word_)) -
                            kSmallPowersOfTen.begin());
  }
  const int digits = static_cast<int>(mpz_sizeinbase(long_->get_mpz_t(), 10));  // may be one too many
  return mpz_cmpabs(long_->get_mpz_t(), power_of_ten(digits - 1).get_mpz_t()) < 0 ? digits - 1 : digits;
}

Rational Decimal::rational() const {
  if (exponent_ >= 0) return {in_units_of(0)};
  Rational result;
  if (!long_ && is_small_power(-exponent_)) {
    const long common = std::gcd(word_, kSmallPowersOfTen[-exponent_]);
    mpq_set_si(result.get_mpq_t(), word_ / common, kSmallPowersOfTen[-exponent_] / common);
    return result;
  }
  result.get_num() = significand();
  result.get_den() = power_of_ten(-exponent_);
  result.canonicalize();
  return result;
}

Extended Decimal::approximate() const {
  const Extended digits = long_ ? constaudit::approximate(*long_) : static_cast<Extended>(word_);
  return exponent_ >= 0 ? digits * ten_to(exponent_) : digits / ten_to(-exponent_);
}

double Decimal::to_double() const {
  // One operation on two exact doubles is correctly rounded (Clinger 1990).
  if (!long_ && is_small_power(std::abs(exponent_)) && std::abs(word_) < (1L << DBL_MANT_DIG)) {
    const auto digits = static_cast<double>(word_);
    const auto scale = static_cast<double>(kSmallPowersOfTen[std::abs(exponent_)]);
    return exponent_ < 0 ? digits / scale : digits * scale;
  }
  return std::strtod(fmt::format("{}e{}", significand().get_str(), exponent_).c_str(), nullptr);
}

Decimal Decimal::rounded(int decimals, Round mode) const {
  const int dropped = -decimals - exponent_;
  if (dropped <= 0) return *this + Decimal(0, -decimals);
  if (!long_ && is_small_power(dropped))
    return Decimal(divide(word_, kSmallPowersOfTen[dropped], mode), -decimals);
  return Decimal(divide(significand(), power_of_ten(dropped), mode), -decimals);
}

Decimal Decimal::trimmed() const {
  if (is_zero()) return {};
  if (!long_) {
    Decimal shorter = *this;
    for (; shorter.word_ % 10 == 0; shorter.word_ /= 10) ++shorter.exponent_;
    return shorter;
  }
  if (!ends_in_zero()) return *this;
  Integer rest;
  const auto zeros = mpz_remove(rest.get_mpz_t(), long_->get_mpz_t(), Integer(10).get_mpz_t());
  return Decimal(std::move(rest), exponent_ + static_cast<int>(zeros));
}

Decimal Decimal::times_ten_to(int power) const {
  Decimal result = *this;
  result.exponent_ += power;
  return result;
}

Integer Decimal::in_units_of(int exponent) const {
  if (const auto word = word_in_units_of(exponent)) return *word;
  const int shift = exponent_ - exponent;
  if (!long_) return power_of_ten(shift) * word_;
  if (is_small_power(shift)) return *long_ * kSmallPowersOfTen[shift];
  return *long_ * power_of_ten(shift);
}

std::optional<long> Decimal::word_in_units_of(int exponent) const {
  if (is_zero()) return 0;
  long word = 0;
  if (long_ || !is_small_power(exponent_ - exponent) ||
      __builtin_mul_overflow(word_, kSmallPowersOfTen[exponent_ - exponent], &word))
    return std::nullopt;
  return word;
}

std::string Decimal::plain() const {
  const int last_place = std::min(exponent_, 0);
  const std::optional<long> word = word_in_units_of(last_place);
  std::string text = word ? std::to_string(*word) : in_units_of(last_place).get_str();
  if (exponent_ >= 0) return text;
  const std::size_t first_digit = sign() < 0 ? 1 : 0;
  const auto places = static_cast<std::size_t>(-exponent_);
  if (const std::size_t digits = text.size() - first_digit; digits <= places)
    text.insert(first_digit, places + 1 - digits, '0');
  text.insert(text.size() - places, 1, '.');
  return text;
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
  const std::optional<long> aligned = coarser.word_in_units_of(finer.exponent_);
  if (long word = 0; aligned && !finer.long_ && !__builtin_add_overflow(*aligned, finer.word_, &word))
    return Decimal(word, finer.exponent_);
  Integer sum = coarser.in_units_of(finer.exponent_);
  if (finer.long_) {
    sum += *finer.long_;
  } else {
    sum += finer.word_;
  }
  return Decimal(std::move(sum), finer.exponent_);
}

Decimal operator*(const Decimal& a, const Decimal& b) {
  const int exponent = a.exponent_ + b.exponent_;
  if (a.long_ && b.long_) return Decimal(*a.long_ * *b.long_, exponent);
  if (a.long_) return Decimal(*a.long_ * b.word_, exponent);
  if (b.long_) return Decimal(*b.long_ * a.word_, exponent);
  if (long word = 0; !__builtin_mul_overflow(a.word_, b.word_, &word)) return Decimal(word, exponent);
  return Decimal(Integer(a.word_) * b.word_, exponent);
}

std::strong_ordering operator<=>(const Decimal& a, const Decimal& b) {
  if (a.sign() != b.sign()) return a.sign() <=> b.sign();
  const int exponent = std::min(a.exponent_, b.exponent_);
  const std::optional<long> left = a.word_in_units_of(exponent);
  const std::optional<long> right = b.word_in_units_of(exponent);
  if (left && right) return *left <=> *right;
  if (a.long_ && b.long_ && a.exponent_ == b.exponent_) return cmp(*a.long_, *b.long_) <=> 0;
  // One that does not fit in a word is the further from zero.
  if (left || right) return (left ? -a.sign() : a.sign()) <=> 0;
  return cmp(a.in_units_of(exponent), b.in_units_of(exponent)) <=> 0;
}

Rational exact_rational(Extended value) {
  if (!isfinite(value)) fail("a computed number is not finite");
  int exponent = 0;
  Extended rest = frexp(value, &exponent);
  Integer digits;
  while (rest != 0) {
    rest *= 0x1p32;
    const auto whole = static_cast<long>(rest);
    rest -= whole;
    digits <<= 32U;
    digits += whole;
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
