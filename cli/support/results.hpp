#pragma once

#include "pipeline/commands/propagate.hpp"

namespace constaudit {

/// What follows the results.
enum class Afterword { none, coverage, budget_and_coverage };

/// As JSON if that is asked for; otherwise in words at a terminal or with an afterword, and else as CSV.
void print_results(const PropagateResult& result, Afterword afterword = Afterword::none);

/// Each result as a line of LaTeX, and then comments that say what to cite.
void print_siunitx(const PropagateResult& result);

}  // namespace constaudit
