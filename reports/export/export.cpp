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

/// A head, and then a row for each constant.
std::vector<std::vector<std::string>> rows_with_factor(const Exported& constants) {
  std::vector<std::vector<std::string>> rows = {{"key", "name", "unit", "value", "uncertainty"}};
  for (std::size_t k = 1; k <= constants.sources(); ++k) rows[0].push_back(fmt::format("factor_{}", k));
  for (std::size_t i = 0; i < constants.quantities.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    rows.push_back({quantity.key, quantity.name, quantity.unit, csv_number(quantity.measured->value),
                    csv_number(*quantity.measured->uncertainty)});
    for (std::size_t k = 0; k < constants.sources(); ++k)
      rows.back().push_back(csv_number(decimal(fmt::format("{}", constants.factor[i][k]))));
  }
  return rows;
}

Json json_of_release(const Exported& constants) {
  Json json = {{"note", constants.note},
               {"citation", constants.citation},
               {"source", constants.source},
               {"release", constants.release},
               {"is_draft", constants.is_draft}};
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
  return json;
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
  result.is_draft = recovery.is_draft();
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

std::string Exported::short_source() const {
  if (is_draft) return "a draft by constaudit, not CODATA's";
  return fmt::format("{}{} {}{}", correlations ? "" : "constaudit's reconstruction of ", source, release,
                     correlations ? " as printed" : "");
}

std::string double_text(double number) {
  const std::string text = fmt::format("{}", number);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string export_csv(const Exported& constants) {
  if (constants.correlations)
    return annotated_csv(
        computed_table(constants.quantities, *constants.correlations, TableKind::correlation),
        {constants.credit()});
  std::string csv = csv_comment(constants.credit()) + csv_comment(kHowToUse);
  for (const std::vector<std::string>& row : rows_with_factor(constants)) csv += csv_row(row);
  return csv;
}

std::string export_plain_csv(const Exported& constants) {
  std::vector<std::vector<std::string>> rows = rows_with_factor(constants);
  for (std::size_t j = 0; constants.correlations && j < constants.quantities.size(); ++j) {
    rows[0].push_back("r_" + constants.quantities[j].key);
    for (std::size_t i = 0; i < constants.quantities.size(); ++i)
      rows[i + 1].push_back((*constants.correlations)(i, j).str());
  }
  std::string csv;
  for (std::vector<std::string>& row : rows) {
    row.push_back(csv.empty() ? "source" : constants.short_source());
    csv += csv_row(row);
  }
  return csv;
}

std::string export_json(const Exported& constants) { return pretty(json_of_release(constants)); }

std::string export_releases_json(const std::vector<Exported>& releases) {
  Json json = {
      {"note", "Each release says whose numbers it holds. A constant has the same key in all of them."},
      {"constants", Json::object()},
      {"releases", Json::object()}};
  for (const Exported& release : releases) {
    json["releases"][release.release] = json_of_release(release);
    for (const Quantity& quantity : release.quantities) {
      const Constant* known = release.glossary->find(quantity.key);
      const std::vector<std::string> names = known != nullptr ? known->names : std::vector{quantity.name};
      Json& entry = json["constants"][quantity.key];
      entry.update({{"name", names.front()}, {"former_names", std::vector(names.begin() + 1, names.end())}});
      entry["releases"].push_back(release.release);
    }
  }
  return pretty(json);
}

std::string export_listing(const Exported& constants) {
  // Programs cut NIST's lines at these columns, and skip its first eleven. The digits of a double fit only if
  // they are not in groups.
  constexpr std::string_view kLine = "{:<58}  {:<23}  {:<23}  {}";
  const auto line = [&](const auto&... cells) {
    return std::string(trim(fmt::format(fmt::runtime(kLine), cells...))) + '\n';
  };
  std::string text = fmt::format(
      "\n  Fundamental physical constants: {}\n\n  {}\n  {}\n  Each number has the digits of a double. This "
      "file is not NIST's.\n\n\n\n{}{:-<125}\n",
      constants.short_source(), squeeze(constants.note), squeeze(constants.citation),
      line("Quantity", "Value", "Uncertainty", "Unit"), "");
  std::vector<Quantity> sorted = constants.quantities;
  std::ranges::sort(sorted, {}, [](const Quantity& quantity) { return lower(quantity.name); });
  for (const Quantity& quantity : sorted) {
    const Measurement& measured = *quantity.measured;
    text += line(squeeze(quantity.name), fmt::format("{}", measured.value.to_double()),
                 measured.exact() ? "(exact)" : fmt::format("{}", measured.uncertainty->to_double()),
                 squeeze(quantity.unit));
  }
  return text;
}

}  // namespace constaudit
