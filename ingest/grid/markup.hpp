#pragma once

#include <string_view>
#include <vector>

#include "ingest/grid/grid.hpp"

/// Tables pasted from a paper's source or from a web page. Each table gives one grid.
namespace constaudit {

bool looks_like_latex(std::string_view text);
std::vector<Grid> latex_grids(std::string_view text);
std::vector<Grid> html_grids(std::string_view text);

}  // namespace constaudit
