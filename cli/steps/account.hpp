#pragma once

#include <optional>
#include <string>

#include "cli/steps/loading.hpp"
#include "cli/support/command.hpp"
#include "reports/report.hpp"

namespace constaudit {

void declare_report(Command& command, ReportOptions& options, bool selects_by_identity);
void declare_audit(Command& command, bool& cramer, std::string& fail_on);

/// What a command did to the database, told once at its end.
struct Account {
  std::optional<LoadOutcome> loaded;
  std::optional<std::size_t> transfers;
  std::optional<std::size_t> audited;
  RowId news_after = 0;  ///< Audits after this one are news.
  std::string fail_on;
  std::optional<bool> report_written;
  std::string report_folder;

  /// Prints it, and gives the exit status.
  Exit settle(Database& database, const std::string& database_path) const;
};

}  // namespace constaudit
