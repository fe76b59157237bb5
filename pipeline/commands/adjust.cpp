#include "pipeline/commands/adjust.hpp"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "audit/adjustment/adjust.hpp"
#include "audit/auditor.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/files.hpp"
#include "pipeline/adjusting.hpp"
#include "pipeline/reading.hpp"
#include "pipeline/requests.hpp"
#include "reports/figures/figures.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

Table read_correlations(ReadOptions reading, const std::string& path) {
  reading.columns.clear();
  reading.missing_zero = true;
  TableInput input;
  input.reading = std::move(reading);
  // A few pairs with no heads, and no label in common, do not show by themselves that they are a matrix.
  for (const bool is_forced : {false, true}) {
    try {
      return input.read_matrix(path);
    } catch (const NotATable&) {
      input.reading.kind = input.reading.kind.value_or(TableKind::correlation);
      if (is_forced) input.reading.layout = Layout::long_form;
    }
  }
  return input.read_matrix(path);
}

/// Applies the options. They may name data that only `other` has.
Adjustment solve(const AdjustRequest& request, AdjustmentProblem& problem, const AdjustmentProblem& other) {
  const auto is_elsewhere = [&](const std::string& name) { return !problem.has(name) && other.has(name); };
  for (const std::string& path : request.correlations) {
    Table table = read_correlations(request.reading, path);
    Indices rows = all_indices(table.size());
    std::erase_if(rows, [&](std::size_t i) { return is_elsewhere(table.quantities[i].key); });
    if (rows.size() == table.size() || rows.size() > 1)
      within(origin_of(path), [&] {
        problem.correlate(rows.size() == table.size() ? std::move(table) : table.subtable(rows));
      });
  }
  for (const std::string& setting : request.expansions) {
    if (!is_elsewhere(split(setting, '=').front()))
      within(option("expansion"), [&] { problem.expand(setting); });
  }
  for (const std::string& start : request.starts) {
    const std::vector<std::string> parts = split(start, '=');
    const auto is_named = [&](const Unknown& unknown) { return unknown.key == parts[0]; };
    const auto unknown = std::find_if(problem.unknowns.begin(), problem.unknowns.end(), is_named);
    if (unknown == problem.unknowns.end() &&
        std::any_of(other.unknowns.begin(), other.unknowns.end(), is_named))
      continue;
    if (unknown == problem.unknowns.end() || parts.size() != 2 || !parse_decimal(parts[1]))
      fail("{} {}: expected an unknown and a number, as in 'x = 1.2'", option("start"), quote(start));
    unknown->start = parse_decimal(parts[1]);
  }
  return within(origin_of(request.source),
                [&] { return adjust(problem, request.pdg ? Scaling::pdg : Scaling::none); });
}

std::vector<Shift> shifts_from(const AdjustRequest& request, AdjustmentProblem given,
                               const AdjustmentProblem& changed, const Adjustment& fit) {
  if (request.with.empty() && request.without.empty()) return {};
  try {
    return shifts_between(solve(request, given, changed).table, fit.table);
  } catch (const Error& error) {
    log_warning(fmt::format("no shifts are shown, as the unchanged data cannot be fitted: {}", error.what()));
    return {};
  }
}

std::vector<std::string> files_of(const AdjustRequest& request) {
  std::vector<std::string> files = request.correlations;
  files.insert(files.end(), request.with.begin(), request.with.end());
  if (request.source == "-" || std::filesystem::exists(request.source)) files.push_back(request.source);
  return files;
}

Json shares_json(const AdjustmentProblem& problem, const Adjustment& fit) {
  Json budgets = Json::array();
  for (std::size_t k = 0; k < fit.shares.size(); ++k) {
    Json shares = Json::array();
    for (const std::size_t i : fit.by_share(k))
      shares.push_back({{"label", problem.data[i].label}, {"share", fit.shares[k][i]}});
    budgets.push_back({{"key", fit.table.quantities[k].key}, {"shares", std::move(shares)}});
  }
  return budgets;
}

}  // namespace

AdjustResult adjust_measurements(const AdjustRequest& request) {
  require_sense(request.reading);
  if (!request.figure.empty() && !lower(request.figure).ends_with(".svg"))
    fail("{}: the figure is SVG; give it a name that ends in .svg", request.figure);
  if (request.reading.kind == TableKind::covariance) fail("{}: {}", option("kind"), kNeedsCorrelations);
  std::vector<std::string> files = files_of(request);
  if (files.empty()) warn_of_unused(request.reading, "without a file");
  const auto output = csv_output(request.output, files);
  files.push_back(request.output);
  const auto figure =
      request.figure.empty() ? std::nullopt : std::optional(OutputFile(request.figure, files));

  const AdjustmentProblem given = load_problem(request.source, request.reading);
  AdjustmentProblem problem = changed_problem(given, request.with, request.without, request.reading);
  Adjustment fit = solve(request, problem, given);
  std::vector<Shift> shifts = shifts_from(request, given, problem, fit);
  ComputedTable written(fit.table, fit.table.reading);
  if (figure) figure->write(render_svg(residuals_figure(fit.residuals)));
  if (output) output->write(written.csv);
  return {std::move(problem), std::move(fit), std::move(shifts), std::move(written), request.budget};
}

Json json_of(const AdjustResult& result) {
  const auto& [problem, fit, shifts, written, has_budget] = result;
  Json json = computed_json(written, audit_matrix(fit.table));
  json.update(Json{{"chi_squared", fit.chi_squared},
                   {"degrees_of_freedom", fit.degrees_of_freedom},
                   {"birge_ratio", number_or_null(fit.birge_ratio())},
                   {"scale_factor", fit.scale_factor},
                   {"iterations", fit.iterations},
                   {"residuals", Json::array()},
                   {"input_correlations", Json::array()},
                   {"choice_of_matrix", Json()},
                   {"shifts", Json::array()}});
  for (std::size_t i = 0; i < fit.residuals.size(); ++i) {
    const Datum& datum = problem.data[i];
    json["residuals"].push_back({{"label", datum.label},
                                 {"value", datum.measured.value.str()},
                                 {"uncertainty", datum.measured.uncertainty->str()},
                                 {"expansion", datum.expansion.str()},
                                 {"fitted", fit.residuals[i].fitted.str()},
                                 {"residual", fit.residuals[i].normalized},
                                 {"self_sensitivity", fit.residuals[i].self_sensitivity},
                                 {"in_scale_factor", fit.residuals[i].is_in_scale_factor},
                                 {"description", datum.description},
                                 {"source", datum.source}});
  }
  for (const InputAudit& input : fit.inputs) {
    json["input_correlations"].push_back({{"name", input.name},
                                          {"n", input.n},
                                          {"verdict", name_of(input.verdict)},
                                          {"min_eigenvalue", input.min_eigenvalue},
                                          {"largest_change", number_or_null(input.largest_change)}});
  }
  if (fit.choice) {
    json["choice_of_matrix"] = {{"value", fit.choice->value},
                                {"unknown", fit.choice->unknown},
                                {"uncertainty", fit.choice->uncertainty},
                                {"chi_squared", fit.choice->chi_squared}};
  }
  for (const Shift& shift : shifts) {
    json["shifts"].push_back({{"key", shift.key},
                              {"shift", shift.in_uncertainties},
                              {"uncertainty_ratio", shift.uncertainty_ratio}});
  }
  if (has_budget) json["budgets"] = shares_json(problem, fit);
  return json;
}

}  // namespace constaudit
