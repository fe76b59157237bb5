#pragma once

#include "pipeline/commands/propagate.hpp"
#include "reports/model/document.hpp"

namespace constaudit {

/// "12.5%"
std::string as_percent(double share);

/// Each output's coverage interval, after its uncertainty budget if the inputs are to be listed.
Blocks budgets_in_words(const Propagated& result, bool lists_inputs);

}  // namespace constaudit
