#pragma once

#include <optional>
#include <string>

#include "core/model/table.hpp"

namespace constaudit {

/// The two parts of an ENDF table's name: "U-238" and "MF33 MT4".
struct NuclearName {
  std::string material;
  std::string part;
};

/// Nothing for any other table. A path that was added to keep two files apart goes with the material.
std::optional<NuclearName> nuclear_name(const TableId& id);

}  // namespace constaudit
