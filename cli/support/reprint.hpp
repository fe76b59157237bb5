#pragma once

#include "cli/support/command.hpp"
#include "pipeline/commands/check_constants.hpp"

namespace constaudit {

/// Prints what `check --against` found, and gives the exit status.
Exit tell(const ConstantsCheckResult& result, const std::string& fail_on);

}  // namespace constaudit
