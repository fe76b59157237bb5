#pragma once

#include "audit/propagation/propagate.hpp"
#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// Computing with a recovered release.

/// The independent constants that have values, with their correlations, to all the digits that computing
/// needs.
Table independent_constants(const Recovery& recovery);

/// Whether a formula may use this key.
bool is_recovered(const Recovery& recovery, const std::string& key, const Glossary& glossary);

/// Each constant is replaced by its formula in the independent ones, so that the relations between them hold
/// at any order. Warns where a result's value or uncertainty is poorly pinned, or rests on a printed number
/// that did not fit.
///
/// `keys` gives the constant for each name that is not among the user's `own` inputs.
Propagated propagate_recovered(const Recovery& recovery, const std::map<std::string, std::string>& keys,
                               const Table& own, const std::vector<Output>& outputs,
                               const PropagationOptions& options, const Glossary& glossary);

/// A warning for each result from the printed numbers that is more than 10% of an uncertainty off the
/// recovered one.
std::vector<std::string> compare_with_recovered(const Table& published, const Table& recovered);

}  // namespace constaudit
