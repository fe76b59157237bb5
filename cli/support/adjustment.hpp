#pragma once

#include "pipeline/commands/adjust.hpp"
#include "reports/model/document.hpp"

namespace constaudit {

/// All that `adjust` prints.
Blocks account_of_adjustment(const AdjustResult& result);

}  // namespace constaudit
