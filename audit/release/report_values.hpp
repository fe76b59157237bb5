#pragma once

#include <vector>

#include "core/model/table.hpp"

namespace constaudit {

/// Holds the values that a release's report prints against NIST's listing of the same release. The findings
/// say what each has, and never which is right. `values` is the release's table of values, if it has one;
/// nothing is compared unless that is the listing.
std::vector<Finding> compare_with_listing(const Table& report, const Table* values);

}  // namespace constaudit
