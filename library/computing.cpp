#include "constaudit/computing.hpp"

#include "library/translation.hpp"
#include "pipeline/commands/adjust.hpp"
#include "pipeline/commands/propagate.hpp"

namespace constaudit::api {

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
                                options.output, options.figure});
  });
  fill(answer, result.written);
  answer.chi_squared = result.fit.chi_squared;
  answer.degrees_of_freedom = result.fit.degrees_of_freedom;
  answer.scale_factor = result.fit.scale_factor;
  for (const Residual& residual : result.fit.residuals)
    answer.residuals.push_back({residual.label, residual.normalized, residual.self_sensitivity});
  return answer;
}

}  // namespace constaudit::api
