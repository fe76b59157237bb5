#pragma once

#include <string>
#include <vector>

#include "core/result.hpp"

namespace constaudit {

/// Up to this size, elimination recounts the whole inertia; beyond it, the verdict alone is rechecked.
constexpr std::size_t kLargestRecount = 400;

/// Rechecks what a result claims about a table, in exact arithmetic and with none of the solvers:
/// the verdict and inertia, every witness and certificate, the remedy, and a threshold that is not a
/// lower bound. Returns what is false. Eigenvalues, being estimates, are only held against the inertia.
std::vector<std::string> false_claims(const Table& table, const Audit& audit);

}  // namespace constaudit
