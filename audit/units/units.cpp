#include "audit/units/units.hpp"

#include <algorithm>
#include <cmath>

#include "audit/numeric/multiprecision.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestUnit = 80;
constexpr long kBitsOfAFactor = 128;

/// The likeliest first.
std::vector<UnitReading> lenient_readings() {
  std::vector<UnitReading> readings;
  for (const bool light_is_one : {false, true}) {
    for (const bool is_run_together : {false, true}) {
      for (const auto after_slash :
           {UnitReading::AfterSlash::one_factor, UnitReading::AfterSlash::all_factors})
        readings.push_back({after_slash, is_run_together, light_is_one});
    }
  }
  return readings;
}

/// A constant that is not listed, or only with its digits cut, comes from its own formula.
Real value_in(const Table& release, const Formula& formula, const Glossary& glossary) {
  return evaluate<Real>(formula, [&](const Formula::Step& step) -> Real {
    if (step.operation == Formula::Operation::number) return Real(step.number.rational());
    if (step.operation == Formula::Operation::pi) return Real::pi();
    const auto position = release.find(step.name);
    const Measurement* listed = position && release.quantities[*position].measured
                                    ? &*release.quantities[*position].measured
                                    : nullptr;
    const Definition* definition = glossary.definition(step.name, release.id.release);
    const bool has_formula = definition != nullptr && definition->formula;
    if (listed != nullptr && !(listed->cut && has_formula)) return Real(listed->value.rational());
    if (!has_formula) fail("it has no {}", quote(step.name));
    return value_in(release, *definition->formula, glossary);
  });
}

}  // namespace

const std::optional<Unit>& Units::ratio(const std::string& from, const std::string& to) {
  static const std::vector<UnitReading> kReadings = lenient_readings();
  const auto [known, is_new] = ratios_.try_emplace({from, to});
  for (auto reading = kReadings.begin(); is_new && !known->second && reading != kReadings.end(); ++reading) {
    const auto target = glossary_.units().try_parse(to, *reading);
    const auto source =
        target ? glossary_.units().try_parse(from, {UnitReading::AfterSlash::one_factor,
                                                    reading->is_run_together, reading->light_is_one})
               : std::nullopt;
    if (source && are_alike(*source, *target)) known->second = *source / *target;
  }
  return known->second;
}

bool Units::is_unit(const std::string& text) {
  const bool has_letter =
      std::any_of(text.begin(), text.end(), is_letter) || contains(text, "Ω") || contains(text, "Å");
  // A unit may begin as "1/s" or "1e-3 kg" do. Any other number is a value, such as the uncertainty beside
  // this one.
  const bool is_number = has_letter && is_digit(text[0]) && !text.starts_with("1/") &&
                         !((text.starts_with("10^") || text.starts_with("1e") || text.starts_with("1 ")) &&
                           !parse_decimal(text));
  return has_letter && !is_number && text.size() <= kLongestUnit && ratio(text, text);
}

std::optional<Decimal> Units::factor(const std::string& from, const std::string& to, const Table& release,
                                     int digits) {
  const std::optional<Unit>& quotient = ratio(from, to);
  if (!quotient) return std::nullopt;
  try {
    const WorkingPrecision precision(kBitsOfAFactor);
    const Real size = value_in(release, quotient->size_formula(), glossary_);
    if (!(size > 0) || !isfinite(size)) return std::nullopt;
    return Decimal::significant(to_rational(size), digits).trimmed();
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<int> Units::power_to_cgs(const std::string& from) {
  // A kilogram is 10³ grams, a metre 10² centimetres, and an ampere 10⁻¹ abamperes.
  static const std::map<std::string, double> kPowers = {{"kg", 3}, {"m", 2}, {"A", -1}};
  const auto unit = glossary_.units().try_parse(from);
  if (!unit) return std::nullopt;
  double power = 0;
  for (const auto& [symbol, own] : unit->spelling) {
    const auto named = glossary_.units().find(symbol);
    if (!named || !named->size.empty()) continue;  // eV stays eV
    for (const auto& [base, times] : named->dimension)
      power += kPowers.contains(base) ? own * times * kPowers.at(base) : 0;
  }
  return static_cast<int>(std::lround(power));
}

}  // namespace constaudit
