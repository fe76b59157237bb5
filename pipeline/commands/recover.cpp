#include "pipeline/commands/recover.hpp"

#include <nlohmann/json.hpp>

#include "audit/auditor.hpp"
#include "audit/recovery/recover.hpp"
#include "audit/recovery/use.hpp"
#include "core/json/recovery_json.hpp"
#include "core/model/recovered_figures.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

Json recovery_summary(const Recovery& recovery) {
  Json json = recovery_json(recovery);
  json.erase("doubts");
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    if (!recovery.constants[i].value) continue;
    const RecoveredFigures figures = figures_of(recovery, recovery.constants[i]);
    json["constants"][i].update({{"uncertainty", figures.for_computing.uncertainty->str()},
                                 {"value_range", figures.value_range},
                                 {"uncertainty_range", figures.uncertainty_range}});
  }
  return json;
}

}  // namespace

RecoverResult recover_release(const RecoverRequest& request) {
  const auto output = csv_output(request.output, {request.database});
  const Releases releases(request.database);
  const Release release = releases.find(request.release);
  const Recovery recovery =
      request.afresh ? recover_afresh(releases.database("a new fit"), release) : releases.recovered(release);
  const Table table = independent_constants(recovery);
  RecoverResult result{recovery, {table, table.reading}, {}, findings_of(recovery)};
  for (const Outlier& outlier : recovery.agreement.outliers) result.outliers.push_back(in_words(outlier));
  if (output) {
    output->write(request.afresh && request.output.ends_with(".catalogue") ? release_file_text(recovery)
                                                                           : result.independent.csv);
  }
  return result;
}

Json json_of(const RecoverResult& result) {
  Json json = computed_json(result.independent, audit_matrix(result.independent.table));
  json["recovery"] = recovery_summary(result.recovery);
  return json;
}

}  // namespace constaudit
