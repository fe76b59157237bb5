#pragma once

#include <map>
#include <string>
#include <string_view>

#include "reports/model/rich_text.hpp"

namespace constaudit {

/// The characters that TeX writes as one command in mathematics, each with that command's name.
const std::map<char32_t, std::string>& tex_symbols();

/// A user's label, with each part between dollar signs set as the mathematics that it stands for:
/// "$2\times p_T$" becomes 2×p with a lowered T. A part with a command that is not known stays as written,
/// so that no label changes its meaning.
Text typeset_tex(std::string_view label);

}  // namespace constaudit
