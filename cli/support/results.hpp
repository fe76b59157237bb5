#pragma once

#include "pipeline/commands/propagate.hpp"

namespace constaudit {

/// As JSON if that is asked for; otherwise in words at a terminal or with a budget, and else as CSV.
void print_results(const PropagateResult& result, bool shows_budget);

/// Each result as a line of LaTeX, and then comments that say what to cite.
void print_siunitx(const PropagateResult& result);

}  // namespace constaudit
