#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "audit/propagation/propagate.hpp"
#include "core/model/recovery.hpp"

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
  std::optional<Recovery> draft{};  ///< It stands in for `release`, whose year it has.
};

struct PropagatedFromSources {
  Propagated result;
  std::map<std::string, std::string> constants;  ///< The key that each name was taken for.
  bool user_named_a_unit = false;
  std::string citation{};  ///< Of the release, if one was used.
};

PropagatedFromSources propagate_from(const InputSources& sources, const std::vector<Output>& outputs,
                                     const PropagationOptions& options);

/// Lets the formulas say U for a column that is headed "U (mV)", "U [mV]" or "U / mV", and gives it that
/// unit.
void take_units_from_labels(std::vector<Quantity>& quantities, const std::vector<Output>& outputs);

/// Evaluates the formulas for each observation, and then averages.
PropagatedFromSources propagate_observations(const Columns& observations, const std::vector<Output>& outputs);

}  // namespace constaudit
