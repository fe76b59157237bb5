#pragma once

#include <string>

namespace constaudit {

/// "python3 (process 4711)", for each other process with a lock on the file, as far as the system tells.
std::string lock_holders(const std::string& file);

}  // namespace constaudit
