#pragma once

#include <string>
#include <vector>

#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// One release as JSON, for reports/assets/lookup.js. `matrix` and `recovery` may be null.
///
/// Each of its `constants` has its value as text and as numbers, its `row` in the published matrix, and its
/// `sensitivities` and `family` in the recovery. `coefficients` is the lower triangle of the distinct rows.
/// `pinned` has, for the triangle of the families, the decimals to show, as digits of base 36. `ours` says
/// whether the printed `values` and `correlations` are our rounding of the recovery.
std::string lookup_data(const Table& values, const Table* matrix, const Recovery* recovery,
                        const std::vector<double>& correlation_ranges, const Glossary& glossary);

}  // namespace constaudit
