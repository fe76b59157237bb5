#pragma once

#include <vector>

#include "core/model/adjustment.hpp"
#include "reports/model/document.hpp"

namespace constaudit {

/// An adjustment in words, for the terminal and for the report.

/// χ², and what the audit of the input correlations found.
Blocks adjustment_in_words(const Adjustment& adjustment);

/// The unknowns that are not auxiliary, with the `shifts` against what `compared_with` names, if there are
/// any.
Listing listing_of_unknowns(const AdjustmentProblem& problem, const Adjustment& adjustment,
                            const std::vector<Shift>& shifts, const std::string& compared_with);

}  // namespace constaudit
