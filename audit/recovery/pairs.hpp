#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/model/glossary.hpp"

namespace constaudit {

/// Which correlations to ask for, when each costs a request.
///
/// A family's row repeats for all its members, so one of each is enough: some 5700 pairs. Most of what those
/// say is in about 720: the pairs of the independent constants, and each family against the independent
/// constants in its formula. docs/recovery.md gives the errors that this leaves.
enum class PairChoice { within_formulas, every_family };

std::vector<std::pair<std::string, std::string>> pairs_to_recover_from(const Table& listing,
                                                                       PairChoice choice,
                                                                       const Glossary& glossary);

}  // namespace constaudit
