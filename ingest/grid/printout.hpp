#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace constaudit {

/// A matrix as NumPy, MATLAB or MINUIT prints it, turned into plain rows. Nothing for any other text.
std::optional<std::string> rows_of_printout(std::string_view text);

}  // namespace constaudit
