#pragma once

#include <vector>

#include "core/model/table.hpp"

namespace constaudit {

/// The sets of rows that nonzero entries connect, each ascending.
std::vector<Indices> diagonal_blocks(const DecimalMatrix& matrix);

/// A table for each of those blocks, at the printed precision of the whole. If a cell between two of them
/// is missing or is not zero, as in a table that is not symmetric, there is only the whole.
std::vector<Table> split_into_blocks(Table table);

}  // namespace constaudit
