#include "core/units/unit_system.hpp"

#include <algorithm>
#include <cmath>

#include "core/units/unit_parser.hpp"

namespace constaudit {
namespace {

std::string run_together(std::string_view name) {
  std::string text = lower(name);
  std::erase_if(text, [](char c) { return c == ' ' || c == '_' || c == '-'; });
  return text;
}

/// What a reader has to take in: each symbol, and less so each step of its power.
double length_of(const Unit& unit) {
  constexpr double kPerSymbol = 2;
  double length = 0;
  for (const auto& [symbol, power] : unit.spelling) length += kPerSymbol + std::fabs(power);
  return length;
}

}  // namespace

void UnitSystem::add_prefix(const Words& symbols, const std::string& name, int power_of_ten) {
  for (const std::string& symbol : symbols) prefix_symbols_.emplace_back(symbol, power_of_ten);
  prefix_names_.emplace_back(name, power_of_ten);
}

void UnitSystem::add(const Words& symbols, const Words& names, std::string_view size, bool takes_prefixes) {
  Named named{{}, takes_prefixes && symbols.front() != "kg"};
  if (size.empty()) {
    named.unit.dimension[symbols.front()] = 1;
    base_symbols_.push_back(symbols.front());
  } else {
    named.unit = parse_unit(size, *this, {UnitReading::AfterSlash::one_factor}, true);
  }
  for (const std::string& symbol : symbols) {
    if (!symbol.empty() && !by_symbol_.emplace(symbol, named).second)
      fail("the unit {} is defined twice", quote(symbol));
  }
  for (const std::string& name : names) {
    if (!name.empty()) by_name_.emplace(run_together(name), named);
  }
}

Unit UnitSystem::parse(std::string_view text, const UnitReading& reading) const {
  return parse_unit(text, *this, reading, false);
}

std::optional<Unit> UnitSystem::try_parse(std::string_view text, const UnitReading& reading) const {
  try {
    return parse(text, reading);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<Unit> UnitSystem::find_in(const Index& index, const Prefixes& prefixes, std::string_view word) {
  if (const auto whole = index.find(word); whole != index.end()) return whole->second.unit;
  for (const auto& [prefix, power] : prefixes) {
    const auto rest = word.starts_with(prefix) ? index.find(word.substr(prefix.size())) : index.end();
    if (rest != index.end() && rest->second.takes_prefixes)
      return rest->second.unit * Unit::of_number(Decimal(1, power));
  }
  return std::nullopt;
}

std::optional<Unit> UnitSystem::find(std::string_view word) const {
  std::optional<Unit> unit = find_in(by_symbol_, prefix_symbols_, word);
  std::string name = run_together(word);
  if (!unit) unit = find_in(by_name_, prefix_names_, name);
  if (!unit && name.ends_with('s')) {
    name.pop_back();
    unit = find_in(by_name_, prefix_names_, name);
  }
  if (unit) unit->spelling = {{replace_all(word, " ", "_"), 1}};
  return unit;
}

Unit UnitSystem::simplified(const Unit& unit) const {
  Unit rest;  // the symbols of size 1
  Unit kept = unit;
  for (const auto& [symbol, power] : unit.spelling) {
    const std::optional<Unit> named = find(symbol);
    if (!named || !named->size.empty()) continue;
    rest = rest * pow(*named, power);
    kept = kept / pow(*named, power);
  }
  const auto with_base_units = [&](Unit start) {
    const Monomial missing = (rest / start).dimension;
    for (const std::string& base : base_symbols_) {
      if (missing.contains(base)) start = start * pow(*find(base), missing.at(base));
    }
    return start;
  };
  // The hertz is left out, since a rate or an angular frequency is in s⁻¹ too.
  std::vector<Unit> choices = {rest, with_base_units({})};
  for (const char* derived : {"J", "N", "W", "Pa", "C", "V", "ohm", "S", "T", "Wb", "F", "H"}) {
    for (const double power : {1, -1}) choices.push_back(with_base_units(pow(*find(derived), power)));
  }
  return kept * *std::min_element(choices.begin(), choices.end(),
                                  [](const Unit& a, const Unit& b) { return length_of(a) < length_of(b); });
}

}  // namespace constaudit
