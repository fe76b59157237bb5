#pragma once

#include "core/formula/formula.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// Warnings where the way that the inputs were published spoils a result: the rounding of their
/// correlations could change a variance by half, or an exact value was cut too short. All is to first order.
std::vector<std::string> faults_of_inputs(const Table& inputs, const std::vector<Output>& outputs);

}  // namespace constaudit
