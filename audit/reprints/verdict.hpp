#pragma once

#include <string>

#include "audit/reprints/comparison.hpp"
#include "audit/reprints/reprint_check.hpp"

namespace constaudit {

/// What follows if the number is meant for that form, and is held to `release` or, if that is empty, to the
/// latest. A number that is no right copy is `mistyped` only if it `may_be_mistyped`, and else `not_checked`.
ReprintCheck verdict_on(const Mention& mention, const ValueComparison& found, const std::string& release,
                        bool may_be_mistyped);

/// "2022 has 9.1093837139(28)e-31 kg"
std::string right_value_of(const ReprintCheck& check);

}  // namespace constaudit
