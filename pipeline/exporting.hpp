#pragma once

#include "pipeline/releases.hpp"
#include "reports/export/export.hpp"

namespace constaudit {

/// The printed numbers, for export. With no keys, all that have a value and, if inexact, a row.
Exported exported_as_published(const Releases& releases, const Release& release,
                               std::vector<std::string> keys);

}  // namespace constaudit
