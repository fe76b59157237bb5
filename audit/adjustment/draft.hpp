#pragma once

#include "core/model/adjustment.hpp"
#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// The whole table of constants that follows from an adjustment.
///
/// `like` is a release whose constants and formulas the draft takes over. Each of its independent constants
/// is an unknown of the fit, one of its definitions, or one of the `links`, which are formulas in those. A
/// constant that needs any other is left out.
Recovery draft_from_fit(const AdjustmentProblem& problem, const Adjustment& fit, const Definitions& links,
                        const Recovery& like, const Glossary& glossary);

}  // namespace constaudit
