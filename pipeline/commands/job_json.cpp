#include <nlohmann/json.hpp>

#include "core/model/names.hpp"
#include "pipeline/commands/job.hpp"

namespace constaudit {
namespace {

Json identity_json(const TableId& id) {
  return {{"source", id.source}, {"release", id.release}, {"table_name", id.name}};
}

Json summary_json(const Revision& revision, const AuditSummary& summary) {
  const auto or_null = [](const auto& value, const auto& convert) {
    return value ? Json(convert(*value)) : Json();
  };
  const auto name = [](auto value) { return name_of(value); };
  Json json = identity_json(revision.table);
  json.update(Json{{"n", revision.n},
                   {"published_digits", or_null(summary.published_digits, std::identity{})},
                   {"verdict", or_null(summary.verdict, name)},
                   {"negative_eigenvalues", summary.verdict ? Json(summary.negative) : Json()},
                   {"min_eigenvalue", summary.verdict ? Json(summary.min_eigenvalue) : Json()},
                   {"rounding", or_null(summary.rounding, name)},
                   {"threshold_digits", or_null(summary.threshold_digits, std::identity{})},
                   {"threshold_is_lower_bound", summary.threshold_is_lower_bound},
                   {"printing", summary.printing.empty() ? Json() : Json(summary.printing)}});
  return json;
}

void add_loading(const LoadOutcome& loaded, Json& json) {
  json["loaded"] = Json::array();
  for (const LoadOutcome::Stored& stored : loaded.stored) {
    Json& entry = json["loaded"].emplace_back(identity_json(stored.revision.table));
    entry.update(Json{{"revision", stored.revision.number},
                      {"n", stored.revision.n},
                      {"origin", stored.origin},
                      {"reading", stored.reading}});
  }
  json["files_unchanged"] = loaded.files_unchanged;
  json["passed_over"] = loaded.passed_over;
  json["failures"] = loaded.failures;
}

Json finding_json(const TableId& table, const Finding& found) {
  Json json = identity_json(table);
  json.update(Json{{"code", found.code},
                   {"severity", name_of(found.severity)},
                   {"quantities", found.quantities},
                   {"message", found.message}});
  return json;
}

void add_audits(const Summaries& summaries, const std::vector<News>& news, Json& json) {
  json["tables"] = Json::array();
  for (const auto& [revision, summary] : summaries) {
    if (revision.kind != TableKind::values) json["tables"].push_back(summary_json(revision, summary));
  }
  for (const char* list : {"new_findings", "gone_findings", "withdrawn", "restored"})
    json[list] = Json::array();
  for (const News& item : news) {
    for (const Finding& found : item.findings)
      json["new_findings"].push_back(finding_json(item.table, found));
    for (const Finding& found : item.gone) json["gone_findings"].push_back(finding_json(item.table, found));
    if (item.withdrawal) {
      json[item.withdrawal->is_undone ? "restored" : "withdrawn"].emplace_back(
          identity_json(item.table))["reason"] = item.withdrawal->reason;
    }
  }
}

}  // namespace

Json json_of(const JobOutcome& outcome) {
  Json json = {{"database", outcome.database}};
  if (outcome.transfers) json["transfers"] = *outcome.transfers;
  if (outcome.loaded) add_loading(*outcome.loaded, json);
  if (outcome.audited) {
    json["audited"] = *outcome.audited;
    add_audits(outcome.summaries, outcome.news, json);
  }
  if (outcome.report_written)
    json["report"] = {{"folder", outcome.report_folder}, {"written", *outcome.report_written}};
  if (outcome.readers_copy) json["readers_copy"] = *outcome.readers_copy;
  return json;
}

Json json_of(const Notice& notice) { return {{"notice", notice.stem + ".pdf"}}; }

}  // namespace constaudit
