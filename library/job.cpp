#include "constaudit/job.hpp"

#include "core/model/names.hpp"
#include "library/translation.hpp"
#include "pipeline/commands/job.hpp"
#include "pipeline/commands/stored.hpp"
#include "pipeline/commands/verify.hpp"

namespace constaudit::api {
namespace {

constaudit::Job job_of(const RunOptions& options) {
  constaudit::Job job{options.database, options.wait};
  job.reading = input_of(options.file).reading;
  job.cramer = options.cramer;
  job.readers_copy = options.readers_copy;
  if (options.out.empty()) return job;
  job.report = {options.out,
                options.title.empty() ? ReportOptions().title : options.title,
                options.organisation,
                options.date,
                options.only_sources,
                options.only_releases,
                {}};
  return job;
}

}  // namespace

Run run_files(const std::vector<std::string>& paths, const RunOptions& options) {
  constaudit::Job job = job_of(options);
  job.catalogue = constaudit::Job::Catalogue::whole;
  job.paths = paths;
  job.audits = true;
  if (options.fetch) job.fetch.emplace();
  Run answer;
  const JobOutcome done = run_for(answer, [&] { return run_job(job); });
  answer.tables_stored = done.loaded->stored.size();
  answer.tables_audited = *done.audited;
  answer.failures = done.loaded->failures;
  for (const News& news : done.news) {
    const TableId& id = news.table;
    for (const constaudit::Finding& found : news.findings)
      answer.new_findings.push_back(
          {id.source, id.release, id.name, {found.code, name_of(found.severity), found.message}});
  }
  return answer;
}

Outcome run(const Job& job) {
  RunOptions options;
  options.database = job.database;
  options.file = widened(job.reading);
  options.fetch = job.fetch;
  options.out = job.report_folder;
  return run_files(job.paths, options);
}

std::string write_notice(const std::string& table, const RunOptions& options) {
  if (options.out.empty()) fail("a notice needs a folder; give {}", option("out"));
  return write_notice_on(table, job_of(options)).stem + ".pdf";
}

Rows query(const std::string& statement, const std::string& database) {
  Rows answer;
  const QueryResult result = run_for(answer, [&] { return query_database(database, statement); });
  answer.columns = result.columns;
  for (const std::vector<SqlValue>& row : result.rows) {
    auto& cells = answer.rows.emplace_back();
    for (const SqlValue& value : row)
      cells.push_back(std::holds_alternative<std::monostate>(value) ? std::nullopt
                                                                    : std::optional(text_of(value)));
  }
  return answer;
}

Answer withdraw(const std::string& source, const std::string& release, const std::string& table,
                const WithdrawOptions& options) {
  Answer answer;
  run_for(answer, [&] {
    return withdraw_from_database(
        {{source, release, table}, options.database, options.reason, options.undo, options.wait});
  });
  return answer;
}

Verified verify(const std::string& folder) {
  Verified answer;
  const VerifyResult result = run_for(answer, [&] { return verify_bundle(folder); });
  for (const BundleFault& fault : result.check.faults)
    answer.faults.push_back(fault.file + ": " + fault.message);
  return answer;
}

}  // namespace constaudit::api
