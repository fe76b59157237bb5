#pragma once

#include <string_view>

#include "core/model/table.hpp"
#include "core/units/unit_system.hpp"

namespace constaudit {

/// An input as it is typed on a command line: "x = 1.2(3)", "x = 1.2 +- 0.3 m/s, rectangular",
/// "x = 1.2(3), dof 9", "x = triangular(0.9, 1.5)" by its limits, or "x = 1.2", which is exact.
Quantity parse_input(std::string_view text, const UnitSystem& units);

}  // namespace constaudit
