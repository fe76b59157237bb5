#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

namespace constaudit {

/// The ways in which people vary the names of constants. The exported Python module is given the same two
/// tables.

/// Each word of a name that stands for another.
const std::map<std::string, std::string, std::less<>>& abbreviations();

/// Each character of a symbol that is typed in letters.
const std::vector<std::pair<std::string, std::string>>& typed_characters();

}  // namespace constaudit
