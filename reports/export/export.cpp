#include "reports/export/export.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/json/json.hpp"
#include "core/model/recovered_figures.hpp"
#include "reports/csv.hpp"

namespace constaudit {
namespace {

constexpr const char* kHowToUse =
    "The covariance of two constants is the dot product of their rows of the factor.";

std::vector<std::string> texts_of(const std::vector<double>& numbers) {
  std::vector<std::string> texts;
  texts.reserve(numbers.size());
  for (const double number : numbers) texts.push_back(fmt::format("{}", number));
  return texts;
}

/// JSON's string literals are Python's too.
std::string python_string(const std::string& text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

std::string how_to_cite(const std::string& release_citation) {
  return fmt::format("Please cite {}constaudit {}.",
                     release_citation.empty() ? "" : release_citation + "; and ", version());
}

Exported exported(const Recovery& recovery, const std::vector<std::string>& keys) {
  Indices positions;
  for (const std::string& key : keys) {
    if (std::count(keys.begin(), keys.end(), key) > 1) fail("{} is named twice", quote(key));
    positions.push_back(recovery.require(key));
  }
  for (std::size_t i = 0; keys.empty() && i < recovery.constants.size(); ++i) {
    if (recovery.constants[i].value) positions.push_back(i);
  }
  Exported result{recovery.source, recovery.release, recovery.note(), {}, {}};
  for (const std::size_t i : positions) {
    const RecoveredConstant& constant = recovery.constants[i];
    const RecoveredFigures figures = figures_of(recovery, constant);
    result.quantities.push_back(
        {constant.key, constant.key, constant.name, constant.unit, figures.for_computing});
    result.value_ranges.push_back(figures.value_range);
    result.uncertainty_ranges.push_back(figures.uncertainty_range);
    const Response response(recovery, constant.sensitivities);
    auto& row = result.factor.emplace_back();
    for (const Extended shift : response.shifts())
      row.push_back(static_cast<double>(shift * constant.value->abs().approximate()));
  }
  return result;
}

std::string export_csv(const Exported& constants) {
  if (constants.correlations)
    return annotated_csv(
        computed_table(constants.quantities, *constants.correlations, TableKind::correlation),
        {constants.note});
  std::vector<std::string> head = {"key", "name", "unit", "value", "uncertainty"};
  for (std::size_t k = 1; k <= constants.sources(); ++k) head.push_back(fmt::format("factor_{}", k));
  std::string csv = csv_comment(constants.note) + csv_comment(kHowToUse) + csv_row(head);
  for (std::size_t i = 0; i < constants.quantities.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    std::vector<std::string> row = {quantity.key, quantity.name, quantity.unit,
                                    quantity.measured->value.str(), quantity.measured->uncertainty->str()};
    for (std::string& text : texts_of(constants.factor[i])) row.push_back(std::move(text));
    csv += csv_row(row);
  }
  return csv;
}

std::string export_json(const Exported& constants) {
  Json json = {{"note", constants.note}, {"source", constants.source}, {"release", constants.release}};
  for (const Quantity& quantity : constants.quantities) {
    json["keys"].push_back(quantity.key);
    json["names"].push_back(quantity.name);
    json["units"].push_back(quantity.unit);
    json["values"].push_back(quantity.measured->value.to_double());
    json["value_texts"].push_back(quantity.measured->value.str());
    json["uncertainties"].push_back(quantity.measured->uncertainty->to_double());
  }
  if (!constants.value_ranges.empty()) {
    json["value_ranges"] = constants.value_ranges;
    json["uncertainty_ranges"] = constants.uncertainty_ranges;
  }
  json["factor"] = constants.factor.empty() ? Json() : Json(constants.factor);
  if (constants.correlations) json["correlations"] = to_triangle_rows(*constants.correlations);
  return pretty(json);
}

std::string export_python(const Exported& constants) {
  std::string rows;
  for (std::size_t i = 0; i < constants.quantities.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    rows += fmt::format("    ({}, {}, {}, {:#},\n     [{}]),\n", python_string(quantity.key),
                        python_string(quantity.name), python_string(quantity.unit),
                        quantity.measured->value.to_double(), join(texts_of(constants.factor[i]), ", "));
  }
  return fmt::format(R"({}

# Each constant is a correlated number of the package `uncertainties`. Use it by its key, as an
# attribute of this module or through `constants`; `names` and `units` have the same keys.

from uncertainties import ufloat as _ufloat

# key, name, unit, value, and the constant's shift for each independent source of uncertainty
_ROWS = [
{}]
_SOURCES = [_ufloat(0, 1) for _ in range({})]

names = {{row[0]: row[1] for row in _ROWS}}
units = {{row[0]: row[2] for row in _ROWS}}
constants = {{row[0]: row[3] + sum(shift * source for shift, source in zip(row[4], _SOURCES)) for row in _ROWS}}
globals().update({{key: number for key, number in constants.items() if key not in globals()}})
)",
                     python_string(constants.note), rows, constants.sources());
}

}  // namespace constaudit
