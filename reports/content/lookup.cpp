#include "reports/content/lookup.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/json/json.hpp"
#include "core/model/recovered_figures.hpp"
#include "reports/model/rich_text.hpp"

namespace constaudit {
namespace {

constexpr int kMostPinnedDecimals = 12;

std::string for_the_page(const Measurement& measured) {
  return replace_all(typeset_number(concise(measured, true)).flattened(), "\u00A0×", " ×") +
         (measured.exact() ? " (exact)" : "");
}

/// Its name first, and then whatever else may be typed for it.
std::vector<std::string> typed_names(const Quantity& quantity, const Glossary& glossary) {
  const Constant* constant = glossary.find(quantity.key);
  if (constant == nullptr) return {quantity.name.empty() ? quantity.key : quantity.name};
  std::vector<std::string> names = {constant->names.front()};
  for (const std::string& name : constant->everyday_names) names.push_back(replace_all(name, "_", ""));
  if (!constant->symbol.empty()) names.push_back(typed_symbol(constant->symbol));
  return names;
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
  json["sensitivities"] = Json::array();
  for (const auto& [j, sensitivity] : constant.sensitivities)
    json["sensitivities"].push_back(Json::array({j, sensitivity.to_double()}));
  if (constant.sensitivities.empty()) return;
  json["family"] = families.family_of[*position];
  json["recovered"] = for_the_page(figures_of(recovery, constant).for_reading);
}

}  // namespace

std::string lookup_data(const Table& values, const Table* matrix, const Recovery* recovery,
                        const std::vector<double>& correlation_ranges, const Glossary& glossary) {
  Json json = {{"name", values.id.release}, {"constants", Json::array()}, {"coefficients", ""}};
  json["ours"] = {{"values", values.is_our_rounding()},
                  {"correlations", matrix != nullptr && matrix->is_our_rounding()}};
  const Indices places = matrix != nullptr ? add_coefficients(*matrix, json) : Indices{};
  const Families families(recovery != nullptr ? recovery->constants : std::vector<RecoveredConstant>{});
  std::vector<Quantity> quantities = values.quantities;
  for (const Alias& alias : values.aliases)
    quantities.push_back({alias.key, "", alias.name, alias.unit, values.quantities[alias.position].measured});
  for (const Quantity& quantity : quantities) {
    if (!quantity.measured) continue;
    Json constant = {{"key", quantity.key},
                     {"names", typed_names(quantity, glossary)},
                     {"unit", typeset_unit(quantity.unit).flattened()},
                     {"published", for_the_page(*quantity.measured)},
                     {"value", quantity.measured->value.to_double()},
                     {"uncertainty", quantity.measured->uncertainty.value_or(Decimal()).to_double()}};
    if (matrix != nullptr) add_row(*matrix, places, quantity.key, glossary, constant);
    if (recovery != nullptr) add_recovered(*recovery, families, quantity.key, constant);
    json["constants"].push_back(std::move(constant));
  }
  for (std::size_t i = 0; recovery != nullptr && i < recovery->independent(); ++i) {
    for (const Decimal& entry : recovery->factor[i]) json["factor"][i].push_back(entry.to_double());
  }
  std::string pinned;
  for (const double range : correlation_ranges)
    pinned += "0123456789abc"[range > 0 ? std::clamp(-static_cast<int>(std::floor(std::log10(range))), 0,
                                                     kMostPinnedDecimals)
                                        : 0];
  json["pinned"] = pinned;
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace constaudit
