#include "pipeline/commands/adjust.hpp"

#include <filesystem>

#include "audit/adjustment/adjust.hpp"
#include "core/base/text.hpp"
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
  if (problem.printed &&
      !(request.correlations.empty() && request.expansions.empty() && request.constraints.empty()))
    problem.printed->stages.clear();
  const Scaling scaling = request.random_effects ? Scaling::random_effects : Scaling::none;
  return within(origin_of(request.source),
                [&] { return adjust(problem, request.pdg ? Scaling::pdg : scaling); });
}

void warn_of_disagreement(const AdjustRequest& request, const Adjustment& fit) {
  for (const RedoneStage& stage : fit.stages) {
    if (!stage.printed || stage.printed->agrees) continue;
    log_warning(
        fmt::format("{}: the {} is not the printed one: χ² is {} against {}, and the values differ by up to "
                    "{} of their uncertainties",
                    origin_of(request.source), title_of(stage.stage), to_hundredths(stage.chi_squared),
                    stage.printed->chi_squared.str(), to_hundredths(stage.printed->value)));
  }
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

}  // namespace

AdjustResult adjust_measurements(const AdjustRequest& request) {
  require_sense(request.reading);
  if (!request.figure.empty() && !lower(request.figure).ends_with(".svg"))
    fail("{}: the figure is SVG; give it a name that ends in .svg", request.figure);
  if (request.pdg && request.random_effects)
    fail("{} and {} are two ways to widen the uncertainty; choose one", option("pdg"),
         option("random-effects"));
  std::vector<std::string> files = files_of(request);
  if (files.empty()) warn_of_unused(request.reading, "without a file");
  const auto output = csv_output(request.output, files);
  files.push_back(request.output);
  const auto figure =
      request.figure.empty() ? std::nullopt : std::optional(OutputFile(request.figure, files));

  std::vector<Constraint> constraints;
  std::vector<std::string> names;
  for (const std::string& text : request.constraints) {
    constraints.push_back(Constraint::parse(text));
    for (std::string& name : constraints.back().difference.variables()) names.push_back(std::move(name));
  }
  AdjustmentProblem given = load_problem(request.source, request.reading, {}, names);
  AdjustmentProblem problem = changed_problem(given, request.with, request.without, request.reading);
  for (const Constraint& constraint : constraints) {
    given.constrain(constraint);
    for (const std::string& key : problem.constrain(constraint))
      log_warning(fmt::format("{} {}: {} is taken as a new unknown", option("constraint"),
                              quote(constraint.text), quote(key)));
  }
  Adjustment fit = solve(request, problem, given);
  warn_of_disagreement(request, fit);
  std::vector<Shift> shifts = shifts_from(request, std::move(given), problem, fit);
  ComputedTable written(fit.table, fit.table.reading,
                        fit.constraints > 0 ? Verdict::singular : Verdict::positive_definite);
  if (figure) figure->write(render_svg(residuals_figure(fit.residuals)));
  if (output) output->write(written.csv);
  return {std::move(problem), std::move(fit), std::move(shifts), std::move(written), request.budget};
}

}  // namespace constaudit
