#include "cli/support/computed.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <filesystem>

#include "audit/auditor.hpp"
#include "audit/remedy/written.hpp"
#include "cli/support/budget.hpp"
#include "cli/support/console.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "reports/content/table_details.hpp"
#include "reports/content/wording.hpp"
#include "reports/csv.hpp"
#include "reports/output.hpp"

namespace constaudit {
namespace {

constexpr int kReadableDecimals = 9;
constexpr int kDecimalsOnScreen = 4;

Blocks results_on_screen(const Table& table) {
  Blocks blocks;
  Listing listing{{}, {{"Result"}, {"Value", true}}};
  const DecimalMatrix r = readable_correlations(table, kDecimalsOnScreen);
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Quantity& result = table.quantities[i];
    if (table.size() == 1)
      blocks.emplace_back(Paragraph{result.key + " = " + to_two_digits(*result.measured)});
    listing.columns.push_back({fmt::format("r with {}", result.key), true});
    auto& row = listing.rows.emplace_back(std::vector<Text>{result.key, to_two_digits(*result.measured)});
    for (std::size_t j = 0; j < table.size(); ++j) row.emplace_back(j <= i ? r(i, j).str() : "");
  }
  if (table.size() > 1) blocks.emplace_back(std::move(listing));
  blocks.emplace_back(Paragraph{join(table.reading, "; ") + ".", true});
  return blocks;
}

}  // namespace

Json computed_json(const Table& table, const Audit& audit) {
  Json json = audit_json(table, audit);
  json["values"] = Json::array();
  for (const Quantity& quantity : table.quantities) json["values"].push_back(quantity_json(quantity));
  json["matrix"] = to_triangle_rows(table.matrix);
  return json;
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

void save(const WrittenMatrix& matrix, const std::string& file) {
  const std::string ending = lower(std::filesystem::path(file).extension().string());
  if (contains(" .xlsx .xls .ods .tex .json .html .pdf ", " " + ending + " "))
    fail("{}: the output is CSV; give it a name that ends in .csv", file);
  prove_as_written(matrix.csv, matrix.n, matrix.claimed);
  OutputFile(file, {}).write(matrix.csv);
}

void emit(const WrittenMatrix& matrix, const Json& table, const std::string& file) {
  emit(matrix, table, file, Json::object(), {});
}

void emit(const WrittenMatrix& matrix, const Json& table, const std::string& file, const Json& more,
          const Blocks& account) {
  const auto prove_field = [&](const char* field, Verdict claimed) {
    if (table.contains(field))
      prove_as_written(join(table[field].get<std::vector<std::string>>(), "\n"), matrix.n, claimed);
  };
  prove_field("matrix", matrix.claimed);
  prove_field("correlations", Verdict::singular);
  file.empty() ? prove_as_written(matrix.csv, matrix.n, matrix.claimed) : save(matrix, file);
  if (console().json) {
    Json json = {{"tables", Json::array({table})}};
    json.update(more);
    print_json(json);
  } else {
    account.empty() ? print(matrix.csv) : print(account);
  }
}

void emit_propagated(const Propagated& result, const std::string& file,
                     const std::map<std::string, std::string>& constants, bool shows_budget) {
  const Table& table = result.table;
  const Audit audit = audit_matrix(table);
  const bool singular = table.kind == TableKind::covariance;
  const DecimalMatrix correlations =
      singular ? readable_correlations(table, kReadableDecimals) : table.matrix;

  std::vector<std::string> comments = table.reading;
  comments.push_back(fmt::format("working precision: {} bits", result.bits));
  for (const std::string& warning : result.warnings) {
    log_warning(warning);
    comments.push_back("warning: " + warning);
  }
  std::vector<std::string> eigenvalues;
  for (const double value : audit.spectrum->eigenvalues) eigenvalues.push_back(estimate(value, 6));
  comments.push_back(fmt::format("{} as printed, proved; eigenvalues {}",
                                 in_words(audit.spectrum->inertia.verdict()), list_in_words(eigenvalues)));
  for (std::string& comment : threshold_comments(audit.thresholds)) comments.push_back(std::move(comment));
  if (singular && table.size() > 1) {
    comments.emplace_back("its correlations, moved in their last place where that keeps them valid:");
    const std::vector<std::string> rows = to_triangle_rows(correlations);
    for (std::size_t i = 0; i < rows.size(); ++i)
      comments.push_back(table.quantities[i].key + ": " + rows[i]);
  }

  Json json = computed_json(table, audit);
  json["correlations"] = to_triangle_rows(correlations);
  json["method"] = result.method;
  json["order"] = result.order > 0 ? Json(result.order) : Json();
  json["working_bits"] = result.bits;
  json["warnings"] = result.warnings;
  json["constants"] = constants;
  for (std::size_t k = 0; k < result.ranges.size(); ++k) {
    json["values"][k].update(
        {{"value_range", result.ranges[k].value}, {"uncertainty_range", result.ranges[k].uncertainty}});
  }
  json["budgets"] = budgets_json(result);
  Blocks account = prints_to_terminal() || shows_budget ? results_on_screen(table) : Blocks();
  if (shows_budget) append(account, budgets_in_words(result));
  emit({annotated_csv(table, comments), table.size(), audit.spectrum->inertia.verdict()}, json, file,
       Json::object(), account);
}

}  // namespace constaudit
