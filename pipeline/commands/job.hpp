#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json/json.hpp"
#include "db/audits.hpp"
#include "db/news.hpp"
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
  bool wants_overview = false;

  /// By default, a whole job puts it beside the database, and a single step makes none.
  std::string readers_copy{};

  bool is_whole() const { return audits && report; }
};

/// A step that was not taken leaves its part empty.
struct JobOutcome {
  std::string database;
  std::string report_folder;
  std::optional<LoadOutcome> loaded;
  std::optional<std::size_t> transfers;
  std::optional<std::size_t> audited;
  Summaries summaries;  ///< Of every current table.
  std::vector<News> news;
  std::optional<bool> report_written;
  std::optional<std::string> readers_copy;
  Blocks overview;  ///< The state of the database in a screenful, if that was asked for.

  /// Whether it meets a condition of `--fail-on`.
  bool meets(const std::string& condition) const;
};

/// A file that cannot be read is recorded in the outcome, and stops nothing else.
JobOutcome run_job(const Job& job);

Json json_of(const JobOutcome& outcome);

struct Notice {
  std::string stem;  ///< The path of its four files, without their endings.
};

/// Instead of the job's report, one page for the authors of a table.
Notice write_notice_on(const std::string& table, const Job& job);

Json json_of(const Notice& notice);

}  // namespace constaudit
