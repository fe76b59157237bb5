#pragma once

#include <optional>
#include <vector>

#include "ingest/bytes/tree.hpp"
#include "ingest/grid/grid.hpp"

namespace constaudit {

/// The grids in JSON that is an array of rows, or the output of `round`, `propagate` or `rebuild`.
/// Nothing for other JSON.
std::optional<std::vector<Grid>> json_grids(const TreeNode& document);

}  // namespace constaudit
