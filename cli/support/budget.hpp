#pragma once

#include "pipeline/commands/propagate.hpp"
#include "reports/model/document.hpp"

namespace constaudit {

/// "12.5%"
std::string as_percent(double share);

/// Each output's uncertainty budget and coverage interval.
Blocks budgets_in_words(const Propagated& result);

}  // namespace constaudit
