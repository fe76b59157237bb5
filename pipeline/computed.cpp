#include "pipeline/computed.hpp"

#include <nlohmann/json.hpp>

#include "audit/remedy/written.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "reports/csv.hpp"

namespace constaudit {

ComputedTable::ComputedTable(Table computed, const std::vector<std::string>& comments, Verdict verdict)
    : table(std::move(computed)), claimed(verdict), csv(annotated_csv(table, comments)) {
  prove_as_written(csv, table.size(), claimed);
}

Json computed_json(const ComputedTable& computed, const Audit& audit) {
  const Table& table = computed.table;
  const std::vector<std::string> rows = to_triangle_rows(table.matrix);
  prove_as_written(join(rows, "\n"), table.size(), computed.claimed);
  Json json = audit_json(table, audit);
  json["values"] = Json::array();
  for (const Quantity& quantity : table.quantities) json["values"].push_back(quantity_json(quantity));
  json["matrix"] = rows;
  return {{"tables", Json::array({std::move(json)})}};
}

std::optional<OutputFile> csv_output(const std::string& path, const std::vector<std::string>& inputs) {
  if (path.empty()) return std::nullopt;
  const std::string ending = lower(std::filesystem::path(path).extension().string());
  if (contains(" .xlsx .xls .ods .tex .json .html .pdf ", " " + ending + " "))
    fail("{}: the output is CSV; give it a name that ends in .csv", path);
  return OutputFile(path, inputs);
}

std::vector<std::string> threshold_comments(const Thresholds& thresholds) {
  if (!thresholds.digits || thresholds.is_lower_bound)
    return {"threshold: none, as no rounding of a singular matrix is safe"};
  std::vector<std::string> comments = {
      fmt::format("threshold for the correlations: {}", counted(*thresholds.digits, "decimal"))};
  for (const ValueThreshold& value : thresholds.values) {
    comments.push_back(
        fmt::format("threshold for {} and its uncertainty: {}{}", value.quantity,
                    value.decimals < 0 ? fmt::format("the place of 1e{}", -value.decimals)
                                       : counted(value.decimals, "decimal"),
                    value.significant_digits
                        ? fmt::format(" ({})", counted(*value.significant_digits, "significant digit"))
                        : ""));
  }
  if (thresholds.uncertainty_of_uncertainties) {
    comments.push_back(
        fmt::format("the thresholds take the table as exact, but from so few observations each uncertainty "
                    "is itself uncertain by about {:.0f}%",
                    100 * *thresholds.uncertainty_of_uncertainties));
  }
  return comments;
}

}  // namespace constaudit
