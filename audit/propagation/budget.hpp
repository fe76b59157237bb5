#pragma once

#include <vector>

#include "audit/propagation/propagate.hpp"

namespace constaudit {

constexpr std::size_t kMostInputsInABudget = 200;

/// Adds to `result` each output's budget and, unless Monte Carlo has given them, its coverage interval.
///
/// The outputs are formulas in the `named` inputs, which are in turn formulas in those of `inputs`. So a
/// budget speaks of the constants that were typed, even where others stand behind them.
void add_budgets(const Table& inputs, const std::vector<Output>& named, const std::vector<Output>& outputs,
                 double probability, Propagated& result);

/// Quantities with no correlations. More than a budget can have get no matrix, which would be all zeros.
Table independent_inputs(std::vector<Quantity> quantities);

/// The inputs of both tables, with no correlation between the two.
Table side_by_side(const Table& first, const Table& second);

}  // namespace constaudit
