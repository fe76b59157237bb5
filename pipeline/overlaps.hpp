#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/model/recovery.hpp"

namespace constaudit {

/// The sources of a propagation's inputs are taken as independent of each other. That is wrong where two of
/// them hold the same constant, or two that are correlated, and each such pair gets a warning.
///
/// One of the user's own inputs counts as a constant if it has both its name and its value, so that a height
/// `h` does not. `from_release` gives the key for each name that a release supplies. Without a `recovery` of
/// that release, the latest built-in one tells which constants are related.
std::vector<std::string> overlaps_between(const Table& filed, const Table& typed,
                                          const std::map<std::string, std::string>& from_release,
                                          const Recovery* recovery);

}  // namespace constaudit
