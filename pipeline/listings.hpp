#pragma once

#include <vector>

#include "core/model/recovery.hpp"

namespace constaudit {

/// What the rest of a CODATA release says of its listing: values and uncertainties that contradict it, and
/// units in which a constant's formula does not give its value. Without a `recovery` from the loaded files,
/// the values are still held against each other.
std::vector<Finding> findings_on_listing(const Table& listing, const Recovery* recovery);

}  // namespace constaudit
