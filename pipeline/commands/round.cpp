#include "pipeline/commands/round.hpp"

#include <nlohmann/json.hpp>

#include "audit/auditor.hpp"
#include "audit/release/groups.hpp"
#include "audit/structure.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/runtime/log.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

Json judgement_json(const RoundingJudgement& judgement, const Decimal& expansion) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  return {{"safe", judgement.is_safe()},
          {"verdict", name_of(judgement.verdict)},
          {"chi_squared", or_null(judgement.chi_squared)},
          {"radius_squared", judgement.radius_squared},
          {"inside", or_null(judgement.inside)},
          {"expansion", expansion.str()},
          {"covers", or_null(judgement.covers)},
          {"least_expansion", judgement.least_expansion ? Json(judgement.least_expansion->str()) : Json()}};
}

std::vector<std::string> in_sentences(const RoundingJudgement& judgement, const Decimal& expansion) {
  std::vector<std::string> lines = {fmt::format("the rounded matrix is {}", in_words(judgement.verdict))};
  if (!judgement.chi_squared) return lines;
  lines.push_back(fmt::format("the rounded values have χ² = {:.6g}, {} the original ellipsoid of R² = {}",
                              *judgement.chi_squared, *judgement.inside ? "inside" : "not inside",
                              judgement.radius_squared));
  lines.push_back(fmt::format("the rounded ellipsoid, expanded by {}, {} the original; {}", expansion.str(),
                              *judgement.covers ? "covers" : "does not cover",
                              judgement.least_expansion
                                  ? fmt::format("a factor of {} is enough", judgement.least_expansion->str())
                                  : "no factor was found that is enough"));
  return lines;
}

RoundResult publish(const Table& table, const RoundingOptions& options) {
  const SafeRounding rounded = round_safely(table, options);
  const std::vector<std::string> judgement = in_sentences(rounded.judgement, options.expansion);
  std::vector<std::string> comments = {
      "rounded to the thresholds of Ezhela 2006, eq. 22",
      fmt::format("before rounding: smallest eigenvalue {}, at a working precision of {}",
                  estimate(rounded.min_eigenvalue, 6), counted(rounded.working_digits, "digit"))};
  for (const auto& lines : {threshold_comments(rounded.thresholds), judgement})
    comments.insert(comments.end(), lines.begin(), lines.end());
  for (const ValueThreshold& value : rounded.thresholds.values) {
    const std::size_t i = *table.find(value.quantity);
    if (table.quantities[i].measured) continue;  // a covariance with no values has no column for them
    comments.push_back(fmt::format("uncertainty of {}: {}", value.quantity,
                                   square_root(table.matrix(i, i).rational(), value.decimals).str()));
  }
  return {rounded.judgement, judgement, options.expansion, rounded,
          ComputedTable(rounded.table, comments, rounded.judgement.verdict)};
}

/// A covariance proposes its uncertainties by its diagonal, whether or not it has values.
Table read_proposal(const RoundRequest& request, const Table& original) {
  Table given = require_constants(TableInput().read_matrix(request.proposed), original.keys(), {});
  if (!given.has_matrix()) return given;
  require_symmetric_matrix(given);
  if (given.kind == TableKind::covariance) {
    if (original.kind == TableKind::correlation) {
      log_warning(
          fmt::format("{} is taken as covariances, so its diagonal gives the proposed uncertainties; "
                      "if it is meant as correlations, it needs 1 on its diagonal",
                      given.origin));
    }
    for (std::size_t i = 0; i < given.size(); ++i) {
      if (!given.quantities[i].measured) given.quantities[i].measured = original.quantities[i].measured;
    }
  }
  return as_correlations(given, request.digits);
}

/// The original as correlations, with whatever was proposed put in its place.
Table proposal_for(const RoundRequest& request, const Table& table) {
  Table proposal = as_correlations(table, request.digits);
  std::vector<Quantity> quantities = proposal.quantities;
  if (!request.proposed.empty()) {
    const Table given = read_proposal(request, table);
    if (given.has_matrix()) proposal = given;
    for (std::size_t i = 0; i < table.size(); ++i) {
      const auto& measured = given.quantities[i].measured;
      if (measured && quantities[i].measured)
        quantities[i].measured =
            measurement(measured->value,
                        measured->uncertainty ? measured->uncertainty : quantities[i].measured->uncertainty);
    }
  }
  for (const auto* numbers : {&request.values, &request.uncertainties}) {
    if (!numbers->empty() && numbers->size() != table.size())
      fail("{} proposed for {}", counted(numbers->size(), "number is", "numbers are"),
           counted(table.size(), "quantity", "quantities"));
    for (std::size_t i = 0; i < numbers->size(); ++i) {
      auto& measured = quantities[i].measured;
      if (!measured || !measured->uncertainty)
        fail("the original has no value and uncertainty for {}", quote(quantities[i].key));
      Decimal& replaced = numbers == &request.values ? measured->value : *measured->uncertainty;
      replaced = decimal((*numbers)[i]);
    }
  }
  proposal.quantities = std::move(quantities);
  return proposal;
}

}  // namespace

RoundResult round_table(const RoundRequest& request) {
  require_within("digits", request.digits, 0, 100);
  const RoundingOptions options{request.cramer,
                                within(option("expansion"), [&] { return decimal(request.expansion); })};
  const auto output = csv_output(request.output, {request.proposed, request.table.values});
  warn_of_unused({{"output", output && request.proposes()}}, "when a proposed rounding is judged");
  const Caller renaming = with_published_digits();
  const OnBehalfOf about_the_input(renaming);
  const Table table = request.table.read_matrix(request.file);
  require_symmetric_matrix(table);
  RoundResult result = within(table.origin, [&]() -> RoundResult {
    if (!request.proposes()) return publish(table, options);
    const RoundingJudgement judgement = judge_rounding(table, proposal_for(request, table), options);
    return {judgement, in_sentences(judgement, options.expansion), options.expansion};
  });
  if (output && result.written) output->write(result.written->csv);
  return result;
}

Json json_of(const RoundResult& result) {
  Json judgement = judgement_json(result.judgement, result.expansion);
  if (!result.rounded) return judgement;
  Json all = computed_json(*result.written, audit_matrix(result.written->table));
  Json& json = all["tables"][0];
  json["original"] = {{"min_eigenvalue", result.rounded->min_eigenvalue},
                      {"working_digits", result.rounded->working_digits},
                      {"thresholds", thresholds_json(result.rounded->thresholds)}};
  json["judgement"] = std::move(judgement);
  return all;
}

}  // namespace constaudit
