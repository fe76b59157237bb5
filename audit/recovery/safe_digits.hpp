#pragma once

#include <optional>
#include <vector>

#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"
#include "core/model/rounding_effects.hpp"

/// A whole release has some 300 constants but about 30 degrees of freedom. So its true matrix is singular,
/// and no number of decimals is safe for it. Its independent constants do have a threshold, by the rule of
/// audit/spectrum/thresholds.hpp. So does a group, once it is propagated to second order.
namespace constaudit {

/// Of the whole release, of its independent constants, and of each group that has two inexact members in it.
std::vector<RecoveredThreshold> thresholds_of_release(const Recovery& recovery,
                                                      const std::vector<Group>& groups,
                                                      const Glossary& glossary);

/// Nothing if the release has fewer than two independent constants with values.
std::optional<Recommended> recommend_table(const Recovery& recovery);

}  // namespace constaudit
