#pragma once

#include <gmpxx.h>

#include <compare>
#include <concepts>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/platform/extended.hpp"
#include "core/platform/ieee.hpp"

namespace constaudit {

static_assert(sizeof(long) == 8, "GMP's conversions are used for 64-bit integers");

using Integer = mpz_class;
using Rational = mpq_class;
using IntegerVector = std::vector<Integer>;

Integer power_of_ten(int exponent);
std::vector<std::string> to_strings(const IntegerVector& integers);

enum class Round { nearest, down, up, toward_zero };  // `nearest` takes a tie away from zero

/// An exact decimal, significand × 10^exponent. Trailing zeros are kept, because they say how
/// precisely a number was printed; they play no part in comparisons.
///
/// Nearly every printed significand fits in a machine word, and is kept in one. Only the others need GMP and
/// memory of their own.
class Decimal {
 public:
  Decimal() = default;
  explicit Decimal(Integer significand, int exponent = 0);
  template <std::integral Whole>
  explicit Decimal(Whole significand, int exponent = 0) : exponent_(exponent) {
    if (std::cmp_greater_equal(significand, -kLargestWord) &&
        std::cmp_less_equal(significand, kLargestWord)) {
      word_ = static_cast<long>(significand);
    } else {
      *this = Decimal(Integer(significand), exponent);
    }
  }

  Decimal(const Decimal& other)
      : word_(other.word_),
        long_(other.long_ ? std::make_unique<const Integer>(*other.long_) : nullptr),
        exponent_(other.exponent_) {}
  Decimal& operator=(const Decimal& other) { return *this = Decimal(other); }
  Decimal(Decimal&&) = default;
  Decimal& operator=(Decimal&&) = default;
  ~Decimal() = default;

  /// `value` rounded to a multiple of 10^-decimals.
  static Decimal from(const Rational& value, int decimals, Round mode = Round::nearest);
  static Decimal near(Extended value, int decimals, Round mode = Round::nearest);

  /// `value` rounded to so many significant digits.
  static Decimal significant(const Rational& value, int digits, Round mode = Round::nearest);

  /// Reads what `str` writes. Results may have more digits than input is allowed.
  static Decimal from_str(std::string_view text);

  Integer significand() const { return long_ ? *long_ : Integer(word_); }
  int exponent() const { return exponent_; }
  int decimals() const { return -exponent_; }
  int sign() const { return (word_ > 0 ? 1 : 0) - (word_ < 0 ? 1 : 0); }
  bool is_zero() const { return word_ == 0; }
  bool is_whole() const;
  bool ends_in_zero() const;

  /// The digits from the first nonzero one to the last printed one; 0 for zero.
  int significant_digits() const;

  /// The power of ten of the first nonzero digit: -2 for 0.0314.
  int leading_place() const { return exponent_ + significant_digits() - 1; }

  Rational rational() const;

  /// Within a relative 2^-58. The wide exponent range holds every number that input may have.
  Extended approximate() const;

  /// The nearest double.
  double to_double() const;

  Decimal rounded(int decimals, Round mode = Round::nearest) const;
  Decimal trimmed() const;
  Decimal times_ten_to(int power) const;
  Decimal abs() const { return sign() < 0 ? -*this : *this; }

  /// The integer that stands for this number in units of 10^exponent, for exponent <= this one's.
  Integer in_units_of(int exponent) const;
  /// The same, if it fits in a machine word.
  std::optional<long> word_in_units_of(int exponent) const;

  /// "0.0120", or "6.62607015e-34" where plain notation would be long.
  std::string str() const;
  std::string plain() const;

  Decimal operator-() const { return long_ ? Decimal(-*long_, exponent_) : Decimal(-word_, exponent_); }
  friend Decimal operator+(const Decimal& a, const Decimal& b);
  friend Decimal operator-(const Decimal& a, const Decimal& b) { return a + -b; }
  friend Decimal operator*(const Decimal& a, const Decimal& b);
  friend std::strong_ordering operator<=>(const Decimal& a, const Decimal& b);
  friend bool operator==(const Decimal& a, const Decimal& b) { return std::is_eq(a <=> b); }

 private:
  /// The one word below its negative is not used, since it could not be negated.
  static constexpr long kLargestWord = std::numeric_limits<long>::max();

  long word_ = 0;                        // the significand, or only its sign if it is long
  std::unique_ptr<const Integer> long_;  // null wherever a word would do
  int exponent_ = 0;
};

/// Half a unit of the place 10^place.
inline Decimal half_unit(int place) { return Decimal(5, place - 1); }

/// The exact value of a finite floating-point number.
Rational exact_rational(Extended value);

Extended approximate(const Integer& value);
Extended approximate(const Rational& value);

/// The square root of `square`, correctly rounded to a multiple of 10^-decimals.
Decimal square_root(const Rational& square, int decimals);

}  // namespace constaudit
