#pragma once

#include "ingest/grid/frame/frame.hpp"

namespace constaudit {

/// In raw observations every row counts, and no shape shows that one is missing. So this throws at any row of
/// the grid that is as wide as the frame's, holds numbers or damaged ones, and was left out of the frame.
void require_every_row(const Frame& frame);

}  // namespace constaudit
