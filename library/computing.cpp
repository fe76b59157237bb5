#include "constaudit/computing.hpp"

#include "core/model/names.hpp"
#include "library/translation.hpp"
#include "pipeline/commands/adjust.hpp"
#include "pipeline/commands/propagate.hpp"

namespace constaudit::api {
namespace {

void fill_details(Adjusted& answer, const Adjustment& fit) {
  answer.notes.insert(answer.notes.end(), fit.remarks.begin(), fit.remarks.end());
  answer.shares = fit.shares;
  answer.scale_factors = fit.scale_factors;
  answer.effective_degrees_of_freedom = fit.effective_degrees_of_freedom;
  for (const std::vector<SourcePart>& parts : fit.by_source) {
    auto& own = answer.by_source.emplace_back();
    for (const SourcePart& part : parts)
      own.push_back({part.source, part.share, part.uncertainty.to_double()});
  }
  if (const auto& effects = fit.random_effects) {
    answer.dark_uncertainty = effects->dark_uncertainty.to_double();
    for (std::size_t i = 0; i < fit.residuals.size(); ++i) {
      const Measurement& degree = effects->degrees_of_equivalence[i];
      answer.degrees_of_equivalence.push_back(
          {fit.residuals[i].label, degree.value.to_double(), degree.uncertainty->to_double()});
    }
  }
  for (const RedoneStage& stage : fit.stages) {
    answer.stages.push_back({name_of(stage.stage), stage.chi_squared, stage.degrees_of_freedom, {}, {}});
    if (!stage.printed) continue;
    answer.stages.back().printed_chi_squared = stage.printed->chi_squared.to_double();
    answer.stages.back().agrees_with_printed = stage.printed->agrees;
  }
}

}  // namespace

Estimates propagate(const std::vector<std::string>& formulas, const PropagateOptions& options) {
  Estimates answer;
  const PropagateResult result = run_for(answer, [&] {
    return propagate_formulas({formulas, options.inputs, options.path, input_of(options.file),
                               options.release, options.database, options.as_published, options.repair,
                               options.per_observation, options.budget, options.order, options.monte_carlo,
                               options.seed, options.coverage, options.output, request_of(options.draft)});
  });
  fill(answer, result.written);
  answer.notes.insert(answer.notes.end(), result.written.table.reading.begin(),
                      result.written.table.reading.end());
  return answer;
}

Adjusted adjust(const std::string& source, const AdjustOptions& options) {
  Adjusted answer;
  const AdjustResult result = run_for(answer, [&] {
    return adjust_measurements({source, input_of(options.file).reading, options.correlations,
                                options.expansion, options.without, options.with, options.start, options.pdg,
                                options.output, options.figure, options.budget, options.constraints,
                                options.random_effects});
  });
  fill(answer, result.written);
  answer.chi_squared = result.fit.chi_squared;
  answer.degrees_of_freedom = result.fit.degrees_of_freedom;
  answer.scale_factor = result.fit.scale_factor;
  for (const Residual& residual : result.fit.residuals)
    answer.residuals.push_back({residual.label, residual.normalized, residual.self_sensitivity});
  fill_details(answer, result.fit);
  return answer;
}

}  // namespace constaudit::api
