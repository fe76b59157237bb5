#pragma once

#include <optional>
#include <string>
#include <vector>

#include "db/audits.hpp"
#include "pipeline/fetching.hpp"
#include "reports/report.hpp"

/// The job: load, fetch, audit, report, and say what is new. Any of its steps may be left out.
namespace constaudit {

constexpr std::string_view kNoCopy = "none";

struct Job {
  enum class Catalogue { none, groups, whole };

  std::string database;
  std::optional<int> patience{};  ///< Seconds to wait for the database.

  Catalogue catalogue =
      Catalogue::none;  ///< What to load of the built-in tables; with none, nothing is loaded.
  std::vector<std::string> paths{};
  ReadOptions reading{};
  std::optional<FetchRequest> fetch{};
  bool audits = false;
  bool cramer = false;
  std::optional<ReportOptions> report{};

  /// By default, a whole job puts it beside the database, and a single step makes none.
  std::string readers_copy{};

  bool is_whole() const { return audits && report; }
};

using Summaries = std::vector<std::pair<Revision, AuditSummary>>;

/// A step that was not taken leaves its part empty.
struct JobOutcome {
  std::optional<LoadOutcome> loaded;
  std::optional<std::size_t> transfers;
  std::optional<std::size_t> audited;
  Summaries summaries;  ///< Of every current table.
  std::vector<News> news;
  std::optional<bool> report_written;
  std::optional<std::string> readers_copy;

  /// Whether it meets a condition of `--fail-on`.
  bool meets(const std::string& condition) const;
};

/// The job's own, with its files among those that are not to be replaced.
ReportOptions report_options_of(const Job& job);

/// With the least access that the job needs.
Database open_for(const Job& job);

/// A file that cannot be read is recorded in the outcome, and stops nothing else.
JobOutcome run_job(Database& database, const Job& job);

}  // namespace constaudit
