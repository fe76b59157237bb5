#include "reports/content/examples.hpp"

#include <cmath>

#include "core/model/dependence.hpp"

namespace constaudit {
namespace {

struct Slope {
  std::size_t row;
  Extended relative;  ///< The power times the relative uncertainty.
};

std::optional<Slope> slope_of(const std::string& key, double power, const Table& table) {
  const bool is_inverted = key == "alph" && !table.find(key);
  const auto row = table.find(is_inverted ? "alphinv" : key);
  if (!row || !table.quantities[*row].measured || !table.quantities[*row].measured->uncertain())
    return std::nullopt;
  const Measurement& measured = *table.quantities[*row].measured;
  return Slope{*row, (is_inverted ? -power : power) * measured.uncertainty->approximate() /
                         measured.value.approximate()};
}

}  // namespace

const std::vector<FamiliarExample>& familiar_examples() {
  static const std::vector<FamiliarExample> kExamples = {
      {"the Rydberg constant",
       "*R*_{∞} = *α*^{2}*m*_{e}*c*/2*h*",
       {{"alph", 2}, {"me", 1}, {"h", -1}},
       "ryd"},
      {"the von Klitzing constant", "*R*_{K} = *h*/*e*^{2}", {{"h", 1}, {"e", -2}}, "alph"}};
  return kExamples;
}

std::optional<double> ratio_to_listed(const FamiliarExample& example, const Table& table,
                                      const Glossary& glossary) {
  const auto listed = slope_of(example.listed, 1, table);
  std::vector<Slope> slopes;
  Dependences dependences(glossary, table.id.release);
  for (const auto& [key, power] : example.powers) {
    if (dependences.of(key).powers.empty()) continue;
    const auto slope = slope_of(key, power, table);
    if (!slope) return std::nullopt;
    slopes.push_back(*slope);
  }
  if (!listed || slopes.empty() || table.kind != TableKind::correlation) return std::nullopt;
  Extended variance = 0;
  for (const Slope& a : slopes) {
    for (const Slope& b : slopes)
      variance += a.relative * b.relative * table.matrix.approximate(a.row, b.row);
  }
  return static_cast<double>(copysign(sqrt(fabs(variance)) / fabs(listed->relative), variance));
}

std::string ratio_in_words(double ratio) {
  return ratio < 0 ? "a negative variance"
                   : Decimal::significant(exact_rational(ratio), 2).plain() + " times the listed uncertainty";
}

}  // namespace constaudit
