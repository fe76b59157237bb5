#pragma once

#include <cstddef>

#include "constaudit/tables.hpp"

/// The audit database, and its report.
#pragma GCC visibility push(default)
namespace constaudit::api {

struct Job {
  std::string database = "constaudit.db";
  std::vector<std::string> paths;        ///< Files or folders to load, besides the built-in catalogue.
  std::string report_folder = "report";  ///< Empty for no report.
  bool fetch = false;                    ///< Download from NIST and PDG first.
  ReadOptions reading;
};

struct NewFinding {
  std::string source;
  std::string release;
  std::string table;
  Finding finding;
};

struct Outcome {
  std::size_t tables_stored = 0;
  std::size_t tables_audited = 0;
  std::vector<NewFinding> new_findings;
  std::vector<std::string> failures;  ///< Files that could not be read. The rest were.
};

/// What `constaudit run` does.
Outcome run(const Job& job);

struct RunOptions {
  std::string database = "constaudit.db";
  std::optional<int> wait;
  FileOptions file;
  bool fetch = false;
  bool cramer = false;
  std::string readers_copy;
  std::string out = "report";  ///< Empty for no report.
  std::string title;
  std::string organisation;
  std::string date;
  std::vector<std::string> only_sources;
  std::vector<std::string> only_releases;
};

struct Run : Answer, Outcome {};

/// The same, with the rest of the command's options and with its JSON.
Run run_files(const std::vector<std::string>& paths, const RunOptions& options = {});

/// Writes one page for the authors of an invalid table into `options.out`. Returns the path of the PDF.
std::string write_notice(const std::string& table, const RunOptions& options = {});

struct Rows : Answer {
  std::vector<std::string> columns;
  std::vector<std::vector<std::optional<std::string>>> rows;  ///< A NULL is absent.
};

/// One SELECT statement. It cannot write.
Rows query(const std::string& statement, const std::string& database = "constaudit.db");

struct WithdrawOptions {
  std::string database = "constaudit.db";
  std::string reason;
  bool undo = false;
  std::optional<int> wait;
};

Answer withdraw(const std::string& source, const std::string& release, const std::string& table,
                const WithdrawOptions& options = {});

struct Verified : Answer {
  std::vector<std::string> faults;  ///< Each begins with its file.
};

Verified verify(const std::string& folder);

}  // namespace constaudit::api
#pragma GCC visibility pop
