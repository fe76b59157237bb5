#pragma once

#include "cli/support/command.hpp"
#include "pipeline/commands/job.hpp"

/// The options of `run`, which the commands for its single steps share.
namespace constaudit {

void declare_writing(Command& command, Job& job);
void declare_readers_copy(Command& command, Job& job);
void declare_fetch(Command& command, FetchRequest& request);
void declare_audit(Command& command, bool& cramer, std::string& fail_on);
void declare_report(Command& command, ReportOptions& options, bool selects_by_identity);

}  // namespace constaudit
