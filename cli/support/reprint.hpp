#pragma once

#include <string>

#include "cli/support/command.hpp"
#include "ingest/options.hpp"

namespace constaudit {

/// `check --against`. The published values come from the database, and are built in for releases that it
/// lacks. An empty path means the default database, if there is one.
Exit check_against(const std::vector<std::string>& paths, const ReadOptions& reading,
                   const std::string& against, const std::string& database_path);

}  // namespace constaudit
