#pragma once

#include <string>
#include <vector>

#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"
#include "core/model/table.hpp"

/// The data of the HTML page's look-up, as JSON for reports/assets/lookup*.js. Numbers that a formula uses
/// are text, so that they keep all their digits.
namespace constaudit {

/// One release. `matrix` and `recovery` may be null.
///
/// Each of its `constants` has its printed value, its `row` in the printed matrix, and its `sensitivities`
/// and `family` in the recovery. `coefficients` is the lower triangle of the distinct rows. `ours` says
/// whether the printed `values` and `correlations` are our rounding of the recovery.
///
/// Its `recovery` has the `independent` constants, their `factor` and `doubts`, and `formulas` for the
/// others. `pinned` has, for the triangle of the families, the decimals to show, as digits of base 36.
/// `misfits` are the keys with a printed number that the recovery does not round to.
std::string lookup_data(const Table& values, const Table* matrix, const Recovery* recovery,
                        const std::vector<double>& correlation_ranges, const Glossary& glossary);

/// The `releases`, each from `lookup_data`, with the `glossary`, `spellings` and `units` that they share.
std::string lookup_of(const std::vector<std::string>& releases, const Glossary& glossary);

}  // namespace constaudit
