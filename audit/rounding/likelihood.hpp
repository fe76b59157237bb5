#pragma once

#include <optional>

#include "audit/subject.hpp"
#include "core/model/finding.hpp"

namespace constaudit {

/// Rounding can explain the table, but would it?
///
/// The proof may need every entry to have been rounded the worst way. So we set to zero each eigenvalue that
/// is no larger than the most negative one is in size, add random errors of rounding to that valid matrix,
/// and see how negative its smallest eigenvalue gets. The table is unlikely only if its own lies far below
/// that under every way of printing that it points to, and both when the errors are independent and when
/// equal entries share theirs. This is an estimate.
std::optional<Finding> judge_likelihood_of_rounding(const Subject& subject);

}  // namespace constaudit
