#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "audit/propagation/propagate.hpp"

namespace constaudit {

/// Where the inputs of formulas come from. A name is looked for among the typed inputs, then in the file, and
/// then among the release's constants. The three are taken as independent of each other.
struct InputSources {
  std::vector<Quantity> typed;
  std::optional<Table> file;
  std::string release;
  std::string database;  ///< If empty, constaudit.db where that exists.
  bool as_published = false;
  bool repairs = false;  ///< An indefinite matrix is replaced by the nearest valid one, instead of refused.
};

struct PropagatedFromSources {
  Propagated result;
  std::map<std::string, std::string> constants;  ///< The key that each name was taken for.
};

PropagatedFromSources propagate_from(const InputSources& sources, const std::vector<Output>& outputs,
                                     const PropagationOptions& options);

}  // namespace constaudit
