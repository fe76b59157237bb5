#pragma once

#include <map>

#include "audit/propagation/propagate.hpp"
#include "pipeline/computed.hpp"
#include "pipeline/drafting.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {

struct PropagateRequest {
  std::vector<std::string> formulas;
  std::vector<std::string> inputs;  ///< Typed, as in "x = 1.2(3)".
  std::string file;
  TableInput table;
  std::string release;
  std::string database;  ///< If empty, constaudit.db where that exists.
  bool as_published = false;
  bool repairs = false;
  bool per_observation = false;
  bool budget = false;
  std::optional<int> order;
  std::optional<int> trials;
  std::optional<int> seed;
  std::optional<double> coverage;
  std::string output;
  DraftRequest draft{};

  bool has_constants() const { return !release.empty() || draft.is_wanted(); }
  bool wants_budget() const { return budget || coverage; }
};

struct RebuildRequest {
  std::string release;
  std::string database;
  std::string group = "four-constants";
  std::vector<std::string> only;  ///< These constants, instead of the group.
  std::optional<int> order;
  std::string output;
};

struct PropagateResult {
  Propagated propagated;
  std::map<std::string, std::string> constants;  ///< The key that each name was taken for.
  Audit audit;
  ValidCorrelations correlations;
  ComputedTable written;
  std::vector<std::string> siunitx;  ///< A line of LaTeX for each result.
  std::string citation;              ///< A sentence.
};

PropagateResult propagate_formulas(const PropagateRequest& request);
PropagateResult rebuild_table(const RebuildRequest& request);

Json json_of(const PropagateResult& result);

/// Each correctly rounded, to four decimals or to as many more as it needs near ±1. So they need not be
/// valid.
DecimalMatrix correlations_for_reading(const Table& table);

/// "normal", "rectangular", "triangular" or "t".
std::string shape_in_words(const Distribution& distribution);

}  // namespace constaudit
