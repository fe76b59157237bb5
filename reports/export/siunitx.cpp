#include "reports/export/siunitx.hpp"

#include <algorithm>

#include "reports/render/latex_text.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfADouble = 17;

std::string as_text(const std::string& text) { return "\\text{" + inline_latex(text) + "}"; }

std::string siunitx_symbol(const std::string& symbol) {
  static const std::map<std::string, std::string> kMacros = {
      {"%", "\\percent"},         {"°", "\\degree"},           {"deg", "\\degree"},
      {"°C", "\\degreeCelsius"},  {"degC", "\\degreeCelsius"}, {"Å", "\\text{\\AA}"},
      {"E_h", "\\mathit{E}_{h}"}, {"c", "\\mathit{c}"},        {"C_90", "C_{90}"}};
  if (const auto macro = kMacros.find(symbol); macro != kMacros.end()) return macro->second;
  std::string_view rest = symbol;
  const bool is_micro = consume(rest, "µ") || consume(rest, "μ");
  const std::string prefix = is_micro ? "\\micro{}" : "";
  for (const std::string_view ohm : {"ohm", "Ohm", "Ω"}) {
    if (rest.ends_with(ohm) && rest.size() <= ohm.size() + 1)
      return prefix + std::string(rest.substr(0, rest.size() - ohm.size())) + "\\ohm";
  }
  return std::all_of(rest.begin(), rest.end(), is_letter) ? prefix + std::string(rest) : as_text(symbol);
}

std::string siunitx_unit(const std::string& text, const UnitSystem& units) {
  const std::optional<Unit> unit = units.try_parse(text);
  if (!unit) return as_text(text);
  std::vector<std::string> factors;
  for (const auto& [symbol, power] : unit->spelling)
    factors.push_back(siunitx_symbol(symbol) + (power == 1 ? "" : fmt::format("^{{{:g}}}", power)));
  return join(factors, ".");
}

std::string siunitx_number(const Measurement& measured) {
  if (measured.uncertain()) return replace_all(to_two_digits(measured), " ", "");
  const Decimal value = measured.value.trimmed();
  const bool has_end = value.significant_digits() <= kDigitsOfADouble;
  return concise({has_end ? value : Decimal::significant(value.rational(), kDigitsOfADouble)});
}

}  // namespace

std::string siunitx_quantity(const Quantity& quantity, const UnitSystem& units) {
  const std::string number = siunitx_number(*quantity.measured);
  if (quantity.unit.empty()) return fmt::format("\\num{{{}}}", number);
  return fmt::format("\\qty{{{}}}{{{}}}", number, siunitx_unit(quantity.unit, units));
}

std::vector<std::string> siunitx_lines(const std::vector<Quantity>& quantities, const UnitSystem& units) {
  std::vector<std::string> lines;
  lines.reserve(quantities.size());
  for (const Quantity& quantity : quantities)
    lines.push_back(fmt::format("{} = {}", inline_latex(quantity.key), siunitx_quantity(quantity, units)));
  return lines;
}

}  // namespace constaudit
