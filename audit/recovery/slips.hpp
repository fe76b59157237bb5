#pragma once

#include <vector>

#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// Slips in a release's listing: numbers that the rest of the release contradicts.

/// The listed values that do not follow from the others. This needs no correlations. There are none if so
/// many disagree that the wrong ones cannot be told from the right.
std::vector<Outlier> misprinted_values(const Table& listing, const Glossary& glossary);

/// Whether a value or an uncertainty is off by more than its last digit could be.
bool is_slip(const Outlier& outlier);

/// An error that gives its line, and the number that the rest implies.
Finding about_slip(const Outlier& outlier);

}  // namespace constaudit
