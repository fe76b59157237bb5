#pragma once

#include "core/model/movement.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// The releases come oldest first. The moves do not have their data.
Movement movement_through(const std::vector<const Recovery*>& releases);

}  // namespace constaudit
