#include <nlohmann/json.hpp>

#include <cmath>

#include "audit/auditor.hpp"
#include "core/model/names.hpp"
#include "pipeline/commands/adjust.hpp"

namespace constaudit {
namespace {

Json residuals_json(const AdjustmentProblem& problem, const Adjustment& fit) {
  Json all = Json::array();
  for (std::size_t i = 0; i < fit.residuals.size(); ++i) {
    const Datum& datum = problem.data[i];
    const Residual& residual = fit.residuals[i];
    all.push_back({{"label", datum.label},
                   {"value", datum.measured.value.str()},
                   {"uncertainty", datum.measured.uncertainty->str()},
                   {"expansion", datum.expansion.str()},
                   {"fitted", residual.fitted.str()},
                   {"residual", residual.normalized},
                   {"self_sensitivity", residual.self_sensitivity},
                   {"in_scale_factor", residual.is_in_scale_factor},
                   {"description", datum.description},
                   {"source", datum.source},
                   {"weight", number_or_null(fit.weight(i))},
                   {"scale", residual.scale}});
  }
  return all;
}

/// One entry for each element of `by_unknown`.
template <typename Element, typename Convert>
Json keyed_json(const Adjustment& fit, const std::vector<Element>& by_unknown, const char* field,
                const Convert& convert) {
  Json all = Json::array();
  for (std::size_t k = 0; k < by_unknown.size(); ++k)
    all.push_back({{"key", fit.table.quantities[k].key}, {field, convert(k)}});
  return all;
}

Json shares_json(const AdjustmentProblem& problem, const Adjustment& fit, std::size_t unknown) {
  Json shares = Json::array();
  for (const std::size_t i : fit.by_share(unknown))
    shares.push_back({{"label", problem.data[i].label}, {"share", fit.shares[unknown][i]}});
  return shares;
}

Json parts_json(const std::vector<SourcePart>& parts) {
  Json all = Json::array();
  for (const SourcePart& part : parts)
    all.push_back({{"source", part.source}, {"share", part.share}, {"uncertainty", part.uncertainty.str()}});
  return all;
}

Json random_effects_json(const AdjustmentProblem& problem, const RandomEffects& effects) {
  Json all = Json::array();
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    const Measurement& degree = effects.degrees_of_equivalence[i];
    all.push_back({{"label", problem.data[i].label},
                   {"difference", degree.value.str()},
                   {"uncertainty", degree.uncertainty->str()}});
  }
  return {{"dark_uncertainty", effects.dark_uncertainty.str()}, {"degrees_of_equivalence", std::move(all)}};
}

Json stages_json(const std::vector<RedoneStage>& stages) {
  Json all = Json::array();
  for (const RedoneStage& stage : stages) {
    all.push_back({{"stage", name_of(stage.stage)},
                   {"data", stage.data},
                   {"chi_squared", stage.chi_squared},
                   {"degrees_of_freedom", stage.degrees_of_freedom},
                   {"printed", Json()}});
    if (const auto& printed = stage.printed) {
      all.back()["printed"] = {{"chi_squared", printed->chi_squared.str()},
                               {"degrees_of_freedom", printed->degrees_of_freedom},
                               {"agrees", printed->agrees},
                               {"largest_differences",
                                {{"value", printed->value},
                                 {"uncertainty", printed->uncertainty},
                                 {"scale_factor", printed->scale_factor},
                                 {"correlation", printed->correlation}}},
                               {"correlations", printed->coefficients},
                               {"correlations_reproduced", printed->coefficients_reproduced}};
    }
  }
  return all;
}

Json safe_form_json(const SafeForm& form) {
  Json values = Json::array();
  for (const Quantity& quantity : form.table.quantities) values.push_back(quantity_json(quantity));
  return {{"left_out", form.left_out},
          {"decimals", form.decimals},
          {"values", std::move(values)},
          {"matrix", to_triangle_rows(form.table.matrix)}};
}

}  // namespace

Json json_of(const AdjustResult& result) {
  const AdjustmentProblem& problem = result.problem;
  const Adjustment& fit = result.fit;
  Json json = computed_json(result.written, audit_matrix(fit.table));
  json.update(Json{
      {"chi_squared",
       std::isfinite(fit.chi_squared) ? Json(fit.chi_squared) : Json(to_hundredths(fit.wide_chi_squared()))},
      {"degrees_of_freedom", fit.degrees_of_freedom},
      {"birge_ratio", number_or_null(fit.birge_ratio())},
      {"scale_factor", fit.scale_factor},
      {"iterations", fit.iterations},
      {"residuals", residuals_json(problem, fit)},
      {"input_correlations", Json::array()},
      {"choice_of_matrix", Json()},
      {"shifts", Json::array()},
      {"remarks", fit.remarks},
      {"constraints", fit.constraints},
      {"safe_form", fit.safe_form ? safe_form_json(*fit.safe_form) : Json()},
      {"random_effects", fit.random_effects ? random_effects_json(problem, *fit.random_effects) : Json()},
      {"stages", stages_json(fit.stages)}});
  json["scale_factors"] =
      keyed_json(fit, fit.scale_factors, "scale_factor", [&](std::size_t k) { return fit.scale_factors[k]; });
  json["by_source"] =
      keyed_json(fit, fit.by_source, "parts", [&](std::size_t k) { return parts_json(fit.by_source[k]); });
  json["effective_degrees_of_freedom"] =
      keyed_json(fit, fit.effective_degrees_of_freedom, "degrees_of_freedom",
                 [&](std::size_t k) { return number_or_null(fit.effective_degrees_of_freedom[k]); });
  if (result.has_budget)
    json["budgets"] =
        keyed_json(fit, fit.shares, "shares", [&](std::size_t k) { return shares_json(problem, fit, k); });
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
  for (const Shift& shift : result.shifts) {
    json["shifts"].push_back({{"key", shift.key},
                              {"shift", shift.in_uncertainties},
                              {"uncertainty_ratio", shift.uncertainty_ratio}});
  }
  return json;
}

}  // namespace constaudit
