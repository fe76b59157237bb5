#pragma once

#include "core/units/unit_system.hpp"

namespace constaudit {

/// What `UnitSystem::parse` does. Only a definition may name constants, as "[e] J" does.
Unit parse_unit(std::string_view text, const UnitSystem& system, const UnitReading& reading,
                bool is_definition);

}  // namespace constaudit
