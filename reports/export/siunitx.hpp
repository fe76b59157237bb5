#pragma once

#include <string>
#include <vector>

#include "core/model/table.hpp"
#include "core/units/unit_system.hpp"

namespace constaudit {

/// "\qty{9.1093837139(28)e-31}{kg}", or "\num{...}" where there is no unit; for siunitx 3. The uncertainty
/// has two digits, and an exact value that has no end is rounded to the digits of a double.
std::string siunitx_quantity(const Quantity& quantity, const UnitSystem& units);

/// "E = \qty{...}{MeV}" for each, in text mode.
std::vector<std::string> siunitx_lines(const std::vector<Quantity>& quantities, const UnitSystem& units);

}  // namespace constaudit
