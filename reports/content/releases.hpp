#pragma once

#include <vector>

#include "core/model/adjustment.hpp"
#include "reports/content/entry.hpp"

namespace constaudit {

/// One of CODATA's adjustments, as constaudit has redone it.
struct RedoneAdjustment {
  AdjustmentProblem problem;
  Adjustment result;
};

/// Compares the results with the release's `values`.
AdjustmentRow adjustment_in_report(const RedoneAdjustment& redone, const Table& values);

/// "1 value, and 395 coefficients in 2 whole rows". Empty if there are none.
std::string outliers_in_words(const std::vector<Outlier>& outliers);

}  // namespace constaudit
