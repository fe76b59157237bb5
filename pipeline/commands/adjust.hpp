#pragma once

#include "core/model/adjustment.hpp"
#include "ingest/options.hpp"
#include "pipeline/computed.hpp"

namespace constaudit {

struct AdjustRequest {
  std::string source;  ///< A file, or the name of a built-in adjustment.
  ReadOptions reading;
  std::vector<std::string> correlations;  ///< Files.
  std::vector<std::string> expansions;    ///< "1.6" or "GROUP=1.6".
  std::vector<std::string> without;       ///< Labels or groups.
  std::vector<std::string> with;          ///< Files.
  std::vector<std::string> starts;        ///< "x = 1.2".
  bool pdg = false;
  std::string output;
  std::string figure;
  bool budget = false;
  std::vector<std::string> constraints{};  ///< "a + b = 1".
  bool random_effects = false;
};

struct AdjustResult {
  AdjustmentProblem problem;
  Adjustment fit;
  std::vector<Shift> shifts;  ///< From the fit without the changes that `with` and `without` make.
  ComputedTable written;
  bool has_budget = false;  ///< The shares are to be shown.
};

AdjustResult adjust_measurements(const AdjustRequest& request);

Json json_of(const AdjustResult& result);

}  // namespace constaudit
