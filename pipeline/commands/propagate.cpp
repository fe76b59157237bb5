#include "pipeline/commands/propagate.hpp"

#include <nlohmann/json.hpp>

#include "audit/auditor.hpp"
#include "audit/propagation/budget.hpp"
#include "audit/recovery/rebuild.hpp"
#include "audit/release/groups.hpp"
#include "audit/remedy/written.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/read.hpp"
#include "ingest/typed_input.hpp"
#include "pipeline/names.hpp"
#include "pipeline/propagating.hpp"
#include "pipeline/requests.hpp"
#include "reports/export/export.hpp"
#include "reports/export/siunitx.hpp"

namespace constaudit {
namespace {

constexpr int kHighestOrder = 12;

void require_sense(const PropagateRequest& request) {
  require_within("order", request.order, 1, kHighestOrder);
  require_within("monte-carlo", request.trials, 2, 1'000'000'000);
  require_within("seed", request.seed, 0, std::numeric_limits<int>::max());
  require_within("coverage", request.coverage, 0.5, 0.9999);
  if (request.formulas.empty()) fail("give at least one formula, as in {}", option("formula", "'y = 2 * x'"));
  if (request.formulas.size() > limits::kQuantities)
    fail("there are {} formulas, and the limit is {}", request.formulas.size(), limits::kQuantities);
  require_sense(request.draft, request.release, request.as_published);
  if (request.file.empty() && !request.has_constants() && request.inputs.empty())
    fail("give the inputs, with a file, {} or {}", option("release"), option("input"));
  const std::array methods = {request.order.has_value(), request.trials.has_value(), request.per_observation};
  if (std::count(methods.begin(), methods.end(), true) > 1)
    fail("choose one of {}, {} and {}", option("order"), option("monte-carlo"), option("per-observation"));
  if (request.as_published && request.release.empty())
    fail("{} is for the inputs of a {}", option("as-published"), option("release"));
  if (!request.per_observation) return;
  if (request.wants_budget())
    fail("{} has no budget; use {} instead", option("per-observation"), option("layout", "observations"));
  if (request.file.empty() || request.has_constants() || !request.inputs.empty())
    fail("{} needs a file, and no other inputs", option("per-observation"));
}

void warn_of_unused_in(const PropagateRequest& request) {
  warn_of_unused({{"seed", request.seed && !request.trials}}, "without " + option("monte-carlo"));
  warn_of_unused({{"db", !request.database.empty() && request.release.empty()}},
                 "without " + option("release"));
  if (request.file.empty()) warn_of_unused(request.table, "without a file");
  if (!request.per_observation) return;
  warn_of_unused({{"repair", request.repairs},
                  {"only", !request.table.only.empty()},
                  {"table", !request.table.table.empty()},
                  {"values", !request.table.values.empty()}},
                 "with " + option("per-observation"));
}

PropagatedFromSources from_observations(const PropagateRequest& request, const std::vector<Output>& outputs) {
  const std::string origin = origin_of(request.file);
  Columns observations = read_observations(read_file(request.file), origin, request.table.reading);
  take_units_from_labels(observations.quantities, outputs);
  Table names = independent_inputs(observations.quantities);
  names.id.name = origin;
  require_constants(names, inputs_of(outputs), {});
  return propagate_observations(observations, outputs);
}

PropagatedFromSources from_sources(const PropagateRequest& request, const std::vector<Output>& outputs) {
  InputSources sources{
      {}, std::nullopt, request.release, request.database, request.as_published, request.repairs};
  for (const std::string& text : request.inputs)
    sources.typed.push_back(
        within(option("input", quote(text)), [&] { return parse_input(text, builtin_glossary().units()); }));
  if (!request.file.empty()) sources.file = request.table.read_matrix(request.file);
  if (sources.file) take_units_from_labels(sources.file->quantities, outputs);
  if (request.draft.is_wanted()) {
    sources.draft = draft_constants(request.draft);
    sources.release = sources.draft->release;
  }
  return propagate_from(sources, outputs,
                        {static_cast<std::size_t>(request.order.value_or(1)),
                         static_cast<std::size_t>(request.trials.value_or(0)),
                         static_cast<std::uint64_t>(request.seed.value_or(1)), true,
                         request.coverage.value_or(PropagationOptions().coverage)});
}

Table without_units(Table table) {
  for (Quantity& quantity : table.quantities) quantity.unit.clear();
  return table;
}

PropagateResult written_out(PropagatedFromSources found, const std::optional<OutputFile>& output) {
  const Propagated& result = found.result;
  const Table& table = result.table;
  Audit audit = audit_matrix(table);
  const bool singular = table.kind == TableKind::covariance;
  ValidCorrelations correlations = singular ? valid_correlations(table) : ValidCorrelations{table.matrix};

  std::vector<std::string> comments = table.reading;
  comments.push_back(fmt::format("working precision: {} bits", result.bits));
  for (const std::string& warning : result.warnings) {
    log_warning(warning);
    comments.push_back("warning: " + warning);
  }
  std::vector<std::string> eigenvalues;
  for (const double value : audit.spectrum->eigenvalues) eigenvalues.push_back(estimate(value, 6));
  comments.push_back(fmt::format("{} as printed, proved; eigenvalues {}",
                                 result.only_repeats ? "valid" : in_words(audit.spectrum->inertia.verdict()),
                                 list_in_words(eigenvalues)));
  if (result.only_repeats) {
    comments.emplace_back("threshold: none, as a result is given in more than one unit");
  } else {
    for (std::string& comment : threshold_comments(audit.thresholds)) comments.push_back(std::move(comment));
  }
  if (singular && table.size() > 1) {
    comments.push_back(
        correlations.are_moved
            ? fmt::format("its correlations, not just rounded but shrunk by up to {} units of their last "
                          "place, which keeps them valid:",
                          table.size())
            : "its correlations, rounded:");
    const std::vector<std::string> rows = to_triangle_rows(correlations.matrix);
    for (std::size_t i = 0; i < rows.size(); ++i)
      comments.push_back(table.quantities[i].key + ": " + rows[i]);
  }
  // Programs that read the CSV by position were written before results had units.
  ComputedTable written(found.user_named_a_unit ? table : without_units(table), comments,
                        audit.spectrum->inertia.verdict());
  written.table = table;
  std::vector<std::string> siunitx = siunitx_lines(table.quantities, builtin_glossary().units());
  if (output) output->write(written.csv);
  return {std::move(found.result),    std::move(found.constants), std::move(audit),
          std::move(correlations),    std::move(written),         std::move(siunitx),
          how_to_cite(found.citation)};
}

std::vector<std::string> keys_of_group(const Releases& releases, const std::string& name) {
  for (const Group& group : releases.groups()) {
    if (group.name == name) return group.keys;
  }
  fail("there is no group {}", quote(name));
}

Json ends_json(const std::pair<Decimal, Decimal>& ends) {
  return Json::array({ends.first.str(), ends.second.str()});
}

Json budgets_json(const Propagated& result) {
  Json all = Json::array();
  for (std::size_t k = 0; k < result.budgets.size(); ++k) {
    const Budget& budget = result.budgets[k];
    Json json = {{"output", result.table.quantities[k].key},
                 {"inputs", Json::array()},
                 {"share_of_correlations", budget.share_of_correlations},
                 {"degrees_of_freedom", number_or_null(budget.degrees_of_freedom)},
                 {"coverage", Json()}};
    for (const Budget::Entry& entry : budget.entries) {
      json["inputs"].push_back({{"name", entry.input},
                                {"value", entry.measured.value.str()},
                                {"uncertainty", entry.measured.uncertainty->str()},
                                {"unit", entry.unit},
                                {"distribution", shape_in_words(entry.distribution)},
                                {"degrees_of_freedom", number_or_null(entry.distribution.degrees_of_freedom)},
                                {"sensitivity", static_cast<double>(entry.sensitivity)},
                                {"contribution", static_cast<double>(entry.contribution)},
                                {"share", number_or_null(entry.share)}});
    }
    if (const auto& coverage = result.coverages[k]) {
      json["coverage"] = {{"probability", coverage->probability},
                          {"interval", ends_json(coverage->interval)},
                          {"factor", number_or_null(coverage->factor)},
                          {"shortest", coverage->shortest ? ends_json(*coverage->shortest) : Json()}};
    }
    all.push_back(std::move(json));
  }
  return all;
}

}  // namespace

PropagateResult propagate_formulas(const PropagateRequest& request) {
  require_sense(request);
  warn_of_unused_in(request);
  std::vector<std::string> inputs = request.draft.files();
  inputs.insert(inputs.end(), {request.file, request.table.values, request.database});
  const auto output = csv_output(request.output, inputs);
  const std::vector<Output> outputs = parse_outputs(request.formulas);
  if (const std::size_t count = inputs_of(outputs).size();
      request.wants_budget() && count > kMostInputsInABudget)
    fail("a budget may have {} inputs, and the formulas have {}", kMostInputsInABudget, count);
  return written_out(
      request.per_observation ? from_observations(request, outputs) : from_sources(request, outputs), output);
}

PropagateResult rebuild_table(const RebuildRequest& request) {
  require_within("order", request.order, 1, kHighestOrder);
  warn_of_unused({{"group", !request.only.empty() && request.group != RebuildRequest().group}},
                 "with " + option("only"));
  const auto output = csv_output(request.output, {request.database});
  const Releases releases(request.database);
  const Release release = releases.find(request.release);
  const std::vector<std::string> keys = request.only.empty() ? keys_of_group(releases, request.group)
                                                             : keys_for(request.only, releases, {release});
  const PropagationOptions options{static_cast<std::size_t>(request.order.value_or(2))};
  return written_out({rebuild(releases.recovered(release), keys, options, builtin_glossary()), {}}, output);
}

Json json_of(const PropagateResult& result) {
  const Propagated& propagated = result.propagated;
  const std::vector<std::string> correlations = to_triangle_rows(result.correlations.matrix);
  prove_as_written(join(correlations, "\n"), correlations.size(), Verdict::singular);
  Json all = computed_json(result.written, result.audit);
  Json& json = all["tables"][0];
  json["correlations"] = correlations;
  json["correlations_are_moved"] = result.correlations.are_moved;
  json["method"] = propagated.method;
  json["order"] = propagated.order > 0 ? Json(propagated.order) : Json();
  json["working_bits"] = propagated.bits;
  json["warnings"] = propagated.warnings;
  json["constants"] = result.constants;
  for (std::size_t k = 0; k < propagated.ranges.size(); ++k) {
    json["values"][k].update({{"value_range", propagated.ranges[k].value},
                              {"uncertainty_range", propagated.ranges[k].uncertainty}});
  }
  for (std::size_t k = 0; k < result.siunitx.size(); ++k) json["values"][k]["siunitx"] = result.siunitx[k];
  json["citation"] = result.citation;
  json["budgets"] = budgets_json(propagated);
  return all;
}

DecimalMatrix correlations_for_reading(const Table& table) {
  constexpr int kUsualDecimals = 4;
  constexpr int kMostDecimals = 20;
  return rounded_correlations(table.matrix, kMostDecimals).map([&](const Decimal& r) {
    const bool is_near_one = decimals_to_tell_from_one(r, 2, kUsualDecimals) > kUsualDecimals;
    return r.rounded(is_near_one ? std::min(decimals_to_tell_from_one(r, 4, 0), kMostDecimals)
                                 : kUsualDecimals);
  });
}

std::string shape_in_words(const Distribution& distribution) {
  constexpr std::array<const char*, 4> kShapes = {"normal", "rectangular", "triangular", "t"};
  return kShapes.at(static_cast<std::size_t>(distribution.shape));
}

}  // namespace constaudit
