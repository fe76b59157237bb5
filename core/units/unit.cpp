#include "core/units/unit.hpp"

#include <algorithm>
#include <cmath>

#include "core/exact/number.hpp"

namespace constaudit {
namespace {

/// A power may be a fraction, as after a square root. Powers are kept as whole multiples of 1/5040, so that
/// three thirds are exactly one.
constexpr int kPartsOfAPower = 5040;

double snapped(double power) { return std::round(power * kPartsOfAPower) / kPartsOfAPower; }

void multiply(Monomial& product, const Monomial& factor, double power) {
  for (const auto& [name, own] : factor) {
    const double sum = product[name] = snapped(product[name] + own * power);
    if (sum == 0) product.erase(name);
  }
}

void multiply(Unit& product, const Unit& factor, double power) {
  multiply(product.dimension, factor.dimension, power);
  multiply(product.size, factor.size, power);
  for (const auto& term : factor.spelling) {
    auto same = std::find_if(product.spelling.begin(), product.spelling.end(),
                             [&](const auto& other) { return other.first == term.first; });
    if (same == product.spelling.end()) same = product.spelling.emplace(same, term.first, 0);
    same->second = snapped(same->second + term.second * power);
    if (same->second == 0) product.spelling.erase(same);
  }
}

Rational exact_power(double power) {
  Rational exact(std::lround(power * kPartsOfAPower), kPartsOfAPower);
  exact.canonicalize();
  return exact;
}

std::string with_power(const std::string& symbol, double power) {
  if (power == 1) return symbol;
  const std::string exponent = exact_power(power).get_str();
  return symbol + (contains(exponent, "/") ? "^(" + exponent + ")" : "^" + exponent);
}

}  // namespace

std::string Unit::text() const {
  std::vector<std::string> parts;
  for (const bool is_above : {true, false}) {
    for (const auto& [symbol, power] : spelling) {
      if ((power > 0) == is_above) parts.push_back(with_power(symbol, power));
    }
  }
  return join(parts, " ");
}

std::string Unit::dimension_text() const {
  return dimension.empty() ? "1" : Unit{{dimension.begin(), dimension.end()}, {}, {}}.text();
}

Formula Unit::size_formula() const {
  std::string text = "1";
  for (const auto& [name, power] : size)
    text += fmt::format(" {} {}^({})", power > 0 ? '*' : '/', name, exact_power(std::fabs(power)).get_str());
  return Formula::parse(replace_all(text, "^(1)", ""));
}

Unit Unit::of_number(const Decimal& number) {
  Integer digits = number.significand();
  int tens = number.exponent();
  for (; digits % 10 == 0; digits /= 10) ++tens;
  Unit unit;
  if (digits != 1) unit.size[digits.get_str()] = 1;
  if (tens != 0) unit.size["10"] = tens;
  if (!unit.size.empty()) unit.spelling.emplace_back(number.str(), 1);
  return unit;
}

Unit operator*(Unit a, const Unit& b) {
  multiply(a, b, 1);
  return a;
}

Unit pow(const Unit& unit, double power) {
  Unit result;
  multiply(result, unit, power);
  return result;
}

}  // namespace constaudit
