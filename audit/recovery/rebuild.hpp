#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audit/propagation/propagate.hpp"
#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

/// A table of constants, recomputed from the independent ones of a recovered release.
namespace constaudit {

/// Exact constants among `keys` are left out, and named in the table's `reading`.
Propagated rebuild(const Recovery& recovery, const std::vector<std::string>& keys,
                   const PropagationOptions& options, const Glossary& glossary);

/// At second order. Nothing if the release lacks one of the keys, or if all are independent.
std::optional<Rebuilt> rebuild_for_report(const Recovery& recovery, const std::vector<std::string>& keys,
                                          const Glossary& glossary);

}  // namespace constaudit
