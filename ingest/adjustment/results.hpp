#pragma once

#include "core/base/embedded.hpp"
#include "core/model/adjustment.hpp"

namespace constaudit {

/// data/adjustments/results: what the built-in adjustments give, so that only `adjust` has to fit them.
///
///     [result]
///     chi_squared = 31.5714
///     unknown = mpu | 1.00727646662188 | 5.4337e-11 | D15 0.8843, D19 0.1156
///     datum = D14 | 2.01355321274423 | -0.031 | 1.0000
EmbeddedFiles builtin_adjustment_results();

/// The fit of a built-in problem. It has no correlations, no factor, and no shares below 0.1%.
Adjustment builtin_result(const AdjustmentProblem& problem);

}  // namespace constaudit
