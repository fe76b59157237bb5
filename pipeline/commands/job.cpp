#include "pipeline/commands/job.hpp"

#include <algorithm>
#include <filesystem>

#include "audit/recovery/harm.hpp"
#include "audit/recovery/safe_digits.hpp"
#include "audit/remedy/written.hpp"
#include "core/model/names.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/openblas.hpp"
#include "core/runtime/parallel.hpp"
#include "db/readers_copy.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/adjusting.hpp"
#include "pipeline/auditing.hpp"
#include "pipeline/reading.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/redone.hpp"
#include "pipeline/releases.hpp"
#include "pipeline/requests.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

void summarise(const Job& job, Database& database, Mark news_after, JobOutcome& outcome) {
  const std::vector<Release> releases = list_releases(database);
  for (const Release& release : releases) {
    for (const Revision& revision : release.revisions) {
      if (const auto summary = audit_summary(database, revision))
        outcome.summaries.emplace_back(revision, *summary);
    }
  }
  outcome.news = news_since(database, news_after);
  if (job.wants_overview)
    outcome.overview = terminal_overview(database, releases, outcome.summaries, builtin_glossary());
}

std::optional<std::string> readers_copy_of(const Job& job) {
  if (job.readers_copy == kNoCopy || (job.readers_copy.empty() && !job.is_whole())) return std::nullopt;
  if (!job.readers_copy.empty()) return job.readers_copy;
  std::filesystem::path path = job.database;
  return path.replace_filename(path.stem().string() + "-readers" + path.extension().string()).string();
}

ReportOptions report_options_of(const Job& job) {
  ReportOptions options = *job.report;
  options.inputs = job.paths;
  options.inputs.push_back(job.database);
  return options;
}

ReportHelpers report_helpers(Database& database) {
  const auto in_use = [&database](const Release& release) -> ReleaseInUse {
    Edition edition = Releases(database).edition(release);
    return {audited_recovery(database, release), std::move(edition.values), std::move(edition.matrix)};
  };
  return {builtin_glossary(), prove_as_written, redone_adjustments, in_use,          ratio_to_listed,
          redo_pdg_fit,       harm_by_cause,    harm_to_formula,    recommend_table, movement_of_constants};
}

void load_for(const Job& job, Database& database, JobOutcome& outcome) {
  if (job.paths.empty()) warn_of_unused(job.reading, "without a file");
  LoadOutcome& loaded = outcome.loaded.emplace();
  load_catalogue(database, job.catalogue == Job::Catalogue::groups, loaded);
  load_paths(database, job.paths, job.reading, loaded);
  if (job.fetch) outcome.transfers = fetch_into(database, *job.fetch, loaded);
}

/// With the least access that the job needs.
Database open_for(const Job& job) {
  require_within("wait", job.patience, 0, kLongestWait);
  require_sense(job.reading);
  if (job.fetch) require_sense(*job.fetch);
  using Access = Database::Access;
  const Access access = job.catalogue != Job::Catalogue::none ? Access::create
                        : job.audits                          ? Access::write
                                                              : Access::read;
  return {job.database, access, schema_migrations(), job.patience};
}

JobOutcome carry_out(const Job& job) {
  Database database = open_for(job);
  // What is stored is read through every front end, so it spells options as the manual does.
  const Caller for_everyone{{}, caller().log, caller().checkpoint};
  const OnBehalfOf all_readers(for_everyone);
  JobOutcome outcome;
  outcome.database = job.database;
  if (job.report) outcome.report_folder = job.report->folder;
  if (job.catalogue != Job::Catalogue::none) load_for(job, database, outcome);
  // With a report, news counts from the last one, so that a run which died on the way loses none.
  const Mark news_after = job.report ? last_reported(database) : present_mark(database);
  if (job.audits) {
    outcome.audited = audit_database(database, job.cramer);
  } else if (job.report) {
    redo_outdated_audits(database);
  }
  outcome.readers_copy = readers_copy_of(job);
  const Mark reported = present_mark(database);
  database.reading([&] {
    if (job.audits) summarise(job, database, news_after, outcome);
    const std::function<void()> write_report =
        job.report ? prepare_report(database, report_options_of(job), report_helpers(database), job.audits)
                   : nullptr;
    if (job.report) outcome.report_written = write_report != nullptr;
    // Copying keeps all other threads from the database, and the report needs it no more.
    parallel_for(2, [&](std::size_t task) {
      if (task == 0 && write_report) write_report();
      if (task == 1 && outcome.readers_copy) write_readers_copy(database, *outcome.readers_copy);
    });
  });
  if (job.report && database.is_writable()) record_report(database, reported);
  return outcome;
}

}  // namespace

bool JobOutcome::meets(const std::string& condition) const {
  if (condition.empty() || condition == "never") return false;
  if (condition.starts_with("new")) {
    const Severity least = condition == "new-error" ? Severity::error : Severity::warning;
    return std::any_of(news.begin(), news.end(), [&](const News& item) {
      return std::any_of(item.findings.begin(), item.findings.end(),
                         [&](const Finding& found) { return found.severity >= least; });
    });
  }
  return std::any_of(summaries.begin(), summaries.end(), [&](const auto& entry) {
    return condition == "invalid" ? entry.second.is_invalid()
                                  : entry.second.worst_finding >= from_name<Severity>(condition);
  });
}

JobOutcome run_job(const Job& job) {
  std::error_code ignored;
  if (!job.audits || std::filesystem::exists(job.database, ignored)) return carry_out(job);
  // SQLite has one writer, so making a database leaves a core free for what its first audit will need.
  const auto look_ahead = [&] {
    read_built_in_results();
    load_openblas();
    if (job.report) look_up_fonts();
  };
  JobOutcome outcome;
  run_with_preparation([&] { outcome = carry_out(job); }, look_ahead);
  return outcome;
}

Notice write_notice_on(const std::string& table, const Job& job) {
  Database database = open_for(job);
  warn_of_unused(
      {{"title", job.report->title != ReportOptions().title}, {"readers-copy", !job.readers_copy.empty()}},
      "on a notice");
  redo_outdated_audits(database);
  return {write_notice(database, table, report_options_of(job), builtin_glossary())};
}

}  // namespace constaudit
