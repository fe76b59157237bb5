#pragma once

#include <string_view>

#include "core/model/table.hpp"

namespace constaudit {

/// Whether the last line of `title` that speaks of a matrix calls it a Fisher matrix, a Hessian or an inverse
/// covariance.
bool speaks_of_inverse(std::string_view title);

/// If `title` says that of a table of covariances, marks it as an inverse, and leaves out its rows of zeros.
/// Such a matrix must be positive semidefinite too, but its diagonal holds no variances, and a row of zeros
/// is a quantity that is unconstrained, not one that is exact.
void note_inverse(Table& table, std::string_view title);

}  // namespace constaudit
