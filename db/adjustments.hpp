#pragma once

#include "core/model/adjustment.hpp"
#include "db/database.hpp"

namespace constaudit {

/// The redone adjustments behind the views `adjustments` and `adjustment_*`.

/// Whether they were stored from the files that have this digest.
bool has_adjustments(Database& database, const std::string& digest);
void forget_adjustments(Database& database);
void store_adjustment(Database& database, const AdjustmentProblem& problem, const Adjustment& fit,
                      const std::string& digest);

}  // namespace constaudit
