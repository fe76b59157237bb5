#include "reports/content/lookup.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/json/json.hpp"
#include "core/model/recovered_figures.hpp"
#include "core/model/spellings.hpp"
#include "reports/model/rich_text.hpp"

namespace constaudit {
namespace {

constexpr int kMostPinnedDecimals = 12;

std::string for_the_page(const Measurement& measured) {
  return replace_all(typeset_number(concise(measured, true)).flattened(), "\u00A0×", " ×") +
         (measured.exact() ? " (exact)" : "");
}

/// Its steps in their order: "variable:h variable:e number:2 power divide".
std::string steps_for_the_page(const Formula& formula) {
  using Operation = Formula::Operation;
  static const std::map<Operation, std::string> kNames = {
      {Operation::number, "number"},     {Operation::variable, "variable"}, {Operation::pi, "pi"},
      {Operation::negate, "negate"},     {Operation::add, "add"},           {Operation::subtract, "subtract"},
      {Operation::multiply, "multiply"}, {Operation::divide, "divide"},     {Operation::power, "power"},
      {Operation::exp, "exp"},           {Operation::log, "log"},           {Operation::sin, "sin"},
      {Operation::cos, "cos"},           {Operation::atan2, "atan2"},       {Operation::call, "call"}};
  std::vector<std::string> steps;
  for (const Formula::Step& step : formula.steps) {
    const std::string text = step.operation == Operation::number ? step.number.str() : step.name;
    steps.push_back(kNames.at(step.operation) + (text.empty() ? "" : ":" + text));
  }
  return join(steps, " ");
}

/// Adds the unit and each of its symbols. One that cannot be read is its own dimension, and is only carried.
void add_unit(const std::string& text, const UnitSystem& system, Json& units) {
  if (units.contains(text)) return;
  const Unit unit = system.try_parse(text).value_or(Unit{{{text, 1}}, {{text, 1}}, {}});
  const auto pairs = [](const auto& powers) {
    Json list = Json::array();
    for (const auto& [name, power] : powers) list.push_back(Json::array({name, power}));
    return list;
  };
  units[text] = {
      {"spelling", pairs(unit.spelling)}, {"dimension", pairs(unit.dimension)}, {"size", pairs(unit.size)}};
  for (const auto& [symbol, power] : unit.spelling) {
    if (system.find(symbol)) add_unit(symbol, system, units);
  }
}

/// Equal rows are given once. Returns each row's place among those.
Indices add_coefficients(const Table& matrix, Json& json) {
  std::map<std::vector<DecimalMatrix::Id>, std::size_t> seen;
  Indices distinct;
  Indices places;
  std::string coefficients;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    std::vector<DecimalMatrix::Id> row(matrix.size());
    for (std::size_t j = 0; j < matrix.size(); ++j) row[j] = matrix.matrix.id(i, j);
    const auto [found, is_new] = seen.emplace(std::move(row), distinct.size());
    places.push_back(found->second);
    if (!is_new) continue;
    distinct.push_back(i);
    for (const std::size_t j : distinct) coefficients += matrix.matrix(i, j).plain() + " ";
  }
  json["coefficients"] = coefficients;
  return places;
}

void add_row(const Table& matrix, const Indices& places, const std::string& key, const Glossary& glossary,
             Json& json) {
  auto position = matrix.find(key);
  for (const StandIn& stand_in : glossary.stand_ins()) {
    if (position || stand_in.key != key) continue;
    position = matrix.find(stand_in.through);
    if (position && stand_in.inverse) json["inverse"] = true;
  }
  if (position) json["row"] = places[*position];
}

void add_recovered(const Recovery& recovery, const Families& families, const std::string& key, Json& json) {
  const auto position = recovery.find(key);
  if (!position || !recovery.constants[*position].value) return;
  const RecoveredConstant& constant = recovery.constants[*position];
  if (constant.sensitivities.empty()) {
    // An exact constant is worth showing twice only where its printed digits are wrong.
    const auto is_of_it = [&](const Outlier& outlier) { return outlier.key == key; };
    if (std::ranges::any_of(recovery.agreement.outliers, is_of_it))
      json["recovered"] = for_the_page(figures_of(recovery, constant).for_reading);
    return;
  }
  for (const auto& [j, sensitivity] : constant.sensitivities)
    json["sensitivities"].push_back(Json::array({j, sensitivity.to_double()}));
  json["family"] = families.family_of[*position];
  json["recovered"] = for_the_page(figures_of(recovery, constant).for_reading);
}

/// For each constant that is not independent: its definition or, failing that, its value.
Json formulas_of(const Recovery& recovery, const Glossary& glossary) {
  std::map<std::string, std::string> formulas;
  for (const Constant& constant : glossary.constants()) {
    const Definition* definition = glossary.definition(constant.key, recovery.release);
    if (definition != nullptr && definition->formula)
      formulas[constant.key] = steps_for_the_page(*definition->formula);
  }
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    if (i < recovery.independent() || !constant.value) {
      formulas.erase(constant.key);
    } else {
      formulas.try_emplace(constant.key, steps_for_the_page(Formula::number(*constant.value)));
    }
  }
  return formulas;
}

/// The page only asks whether a doubt changes a variance by a fifth, so thousandths are fine enough. Most of
/// them are zero, and are left blank.
Json doubt_for_the_page(const Doubt& doubt) {
  std::string thousandths;
  for (const float entry : doubt.covariance) {
    if (const long count = std::lround(1000 * entry); count != 0) thousandths += std::to_string(count);
    thousandths += ' ';
  }
  std::vector<std::string> values;
  for (const float value : doubt.values) values.push_back(fmt::format("{}", value));
  return {{"values", values}, {"thousandths", thousandths}};
}

char pinned_decimals(double range) {
  const int decimals = range > 0 ? -static_cast<int>(std::floor(std::log10(range))) : 0;
  return "0123456789abc"[std::clamp(decimals, 0, kMostPinnedDecimals)];
}

Json recovery_for_the_page(const Recovery& recovery, const std::vector<double>& correlation_ranges,
                           const Glossary& glossary) {
  Json json = {{"independent", Json::array()},
               {"factor", Json::array()},
               {"doubts", Json::array()},
               {"misfits", Json::array()},
               {"formulas", formulas_of(recovery, glossary)},
               {"warning", recovery.warning()}};
  for (std::size_t i = 0; i < recovery.independent(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    json["independent"].push_back(
        {{"key", constant.key}, {"value", constant.value ? constant.value->str() : ""}});
    for (const Decimal& entry : recovery.factor[i])
      json["factor"][i].push_back(entry.is_zero() ? "0" : entry.str());
  }
  for (const Doubt& doubt : recovery.doubts) json["doubts"].push_back(doubt_for_the_page(doubt));
  for (const Outlier& outlier : recovery.agreement.outliers) {
    json["misfits"].push_back(outlier.key);
    if (outlier.is_of_pair()) json["misfits"].push_back(outlier.other_key);
  }
  std::string pinned;
  for (const double range : correlation_ranges) pinned += pinned_decimals(range);
  json["pinned"] = pinned;
  return json;
}

}  // namespace

std::string lookup_data(const Table& values, const Table* matrix, const Recovery* recovery,
                        const std::vector<double>& correlation_ranges, const Glossary& glossary) {
  constexpr std::size_t kMembers = 6;
  Json json = object_with_room(kMembers);
  json["name"] = values.id.release;
  json["constants"] = Json::array();
  json["coefficients"] = "";
  json["ours"] = {{"values", values.is_our_rounding()},
                  {"correlations", matrix != nullptr && matrix->is_our_rounding()}};
  const Indices places = matrix != nullptr ? add_coefficients(*matrix, json) : Indices{};
  const Families families(recovery != nullptr ? recovery->constants : std::vector<RecoveredConstant>{});
  Json units = Json::object();
  std::vector<Quantity> quantities = values.quantities;
  for (const Alias& alias : values.aliases)
    quantities.push_back({alias.key, "", alias.name, alias.unit, values.quantities[alias.position].measured});
  for (const Quantity& quantity : quantities) {
    if (!quantity.measured) continue;
    const Constant* known = glossary.find(quantity.key);
    const std::string& listed_name = quantity.name.empty() ? quantity.key : quantity.name;
    constexpr std::size_t kMostMembers = 12;
    Json constant = object_with_room(kMostMembers);
    constant["key"] = quantity.key;
    constant["name"] = known != nullptr ? known->names.front() : listed_name;
    constant["unit"] = quantity.unit;
    constant["published"] = for_the_page(*quantity.measured);
    constant["value"] = quantity.measured->value.str();
    constant["uncertainty"] = quantity.measured->uncertainty.value_or(Decimal()).str();
    if (quantity.measured->cut) constant["cut"] = true;
    add_unit(quantity.unit, glossary.units(), units);
    if (matrix != nullptr) add_row(*matrix, places, quantity.key, glossary, constant);
    if (recovery != nullptr) add_recovered(*recovery, families, quantity.key, constant);
    json["constants"].push_back(std::move(constant));
  }
  json["units"] = std::move(units);
  if (recovery != nullptr) json["recovery"] = recovery_for_the_page(*recovery, correlation_ranges, glossary);
  return compact(json);
}

std::string lookup_of(const std::vector<std::string>& releases, const Glossary& glossary) {
  // Those among which UnitSystem::simplified chooses, in its order.
  const Json base_units = {"kg", "m", "s", "A", "K", "mol", "cd"};
  const Json derived_units = {"J", "N", "W", "Pa", "C", "V", "ohm", "S", "T", "Wb", "F", "H"};
  Json units = Json::object();
  for (const Json& symbols : {base_units, derived_units}) {
    for (const Json& symbol : symbols) add_unit(symbol.get<std::string>(), glossary.units(), units);
  }
  Json constants = Json::array();
  for (const Constant& constant : glossary.constants()) {
    constants.push_back({{"key", constant.key},
                         {"symbol", constant.symbol},
                         {"names", constant.names},
                         {"everyday", constant.everyday_names},
                         {"unit", constant.unit}});
    add_unit(constant.unit, glossary.units(), units);
  }
  Json spellings;
  for (const auto& [letter, spelled] : typed_characters()) spellings["letters"][letter] = spelled;
  for (const auto& [word, spelled] : abbreviations()) spellings["words"][word] = spelled;
  return fmt::format(
      R"({{"glossary":{},"spellings":{},"units":{},"base_units":{},"derived_units":{},"releases":[{}]}})",
      compact(constants), compact(spellings), compact(units), compact(base_units), compact(derived_units),
      join(releases, ",\n"));
}

}  // namespace constaudit
