#pragma once

#include <string>
#include <vector>

#include "pipeline/releases.hpp"

namespace constaudit {

/// The stable keys of the constants that a person has named by key, name, everyday name or symbol.
///
/// It says which constant each name was taken for, unless that is only the key that was typed and
/// `says_always` is false; and it warns where a key is commonly used for another constant. A name that is no
/// constant's, nor a label in one of the `releases`, is an Error with suggestions.
std::vector<std::string> keys_for(const std::vector<std::string>& names, const Releases& known,
                                  const std::vector<Release>& releases, bool says_always = false);

/// The same for one name, with no remark and no labels to consider.
std::string key_for(const std::string& name);

/// Empty, unless the name is the key of one constant and an everyday name of another.
std::string caution_about(const std::string& name);

}  // namespace constaudit
