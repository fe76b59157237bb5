#pragma once

#include "core/model/recovery.hpp"
#include "pipeline/computed.hpp"

namespace constaudit {

struct RecoverRequest {
  std::string release;
  std::string database;  ///< If empty, constaudit.db where that exists.
  bool afresh = false;   ///< Fit the loaded files again, whatever is built in.
  std::string output;    ///< CSV or, for a new fit and a name in ".catalogue", the built-in form.
};

struct RecoverResult {
  Recovery recovery;
  ComputedTable independent;
  std::vector<std::string> outliers;  ///< In words.
  std::vector<Finding> findings;
};

RecoverResult recover_release(const RecoverRequest& request);

Json json_of(const RecoverResult& result);

}  // namespace constaudit
