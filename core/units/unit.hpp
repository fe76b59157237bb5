#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/formula/formula.hpp"

namespace constaudit {

/// A product of powers of things that have names, such as the constants by their keys.
using Monomial = std::map<std::string, double>;

/// A unit of measurement. Its size is never rounded: for MeV that is 10⁶ times the constant `e`, whose number
/// and uncertainty are those of whichever release is at hand.
struct Unit {
  std::vector<std::pair<std::string, double>>
      spelling;        ///< Its symbols as they were written, with their powers.
  Monomial dimension;  ///< In the base units.
  Monomial size;       ///< In SI units: powers of whole numbers, by their digits, of "pi", and of constants.

  /// "J mol^-1 K^-1", as in NIST's listings. Empty for a pure number.
  std::string text() const;
  bool is_dimensionless() const { return dimension.empty(); }
  /// "kg m^2 s^-2" for any energy, and "1" for a pure number.
  std::string dimension_text() const;

  /// The size as a formula, in which each constant is a variable named by its key.
  Formula size_formula() const;

  static Unit of_number(const Decimal& number);
};

Unit operator*(Unit a, const Unit& b);
Unit pow(const Unit& unit, double power);
inline Unit operator/(Unit a, const Unit& b) { return std::move(a) * pow(b, -1); }

/// Whether they measure the same thing, so that the size of a / b converts from a to b.
inline bool are_alike(const Unit& a, const Unit& b) { return (a / b).is_dimensionless(); }

}  // namespace constaudit
