#pragma once

#include "cli/support/command.hpp"
#include "pipeline/commands/job.hpp"

namespace constaudit {

/// Does the job, prints what it did to the database, and gives the exit status.
Exit run_and_tell(Job job, const std::string& fail_on = {});

}  // namespace constaudit
