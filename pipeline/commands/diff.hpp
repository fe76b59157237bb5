#pragma once

#include "core/json/json.hpp"
#include "core/model/change.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {

struct DiffRequest {
  std::string before;  ///< A file, or [SOURCE:]RELEASE[:TABLE][@REVISION].
  std::string after;
  TableInput table;
  std::string database;  ///< If empty, constaudit.db where that exists.
};

struct DiffResult {
  std::string before;
  std::string after;
  std::vector<Change> changes;
  bool is_of_constants = false;
  bool is_partial = false;           ///< Some quantities could not be compared.
  std::vector<std::string> notes{};  ///< What could not be compared, and where a built-in release stood in.
};

DiffResult compare_editions(const DiffRequest& request);

Json json_of(const DiffResult& result);

}  // namespace constaudit
