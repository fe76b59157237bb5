#pragma once

#include <functional>

#include "core/json/json.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {

struct CheckRequest {
  std::vector<std::string> paths;  ///< Files or folders.
  TableInput table;
  std::vector<std::string> checks;  ///< Of spectrum, rounding, subsets and release; all if empty.
  bool cramer = false;
};

struct CheckedTable {
  Table table;
  Audit audit;
};

/// A file that cannot be read is a failure, and stops nothing else.
struct CheckResult {
  std::vector<CheckedTable> tables;
  std::vector<CheckedTable> value_tables;  ///< A listing of CODATA's is held against its release.
  std::vector<std::string> passed_over;
  std::vector<std::string> failures;
  std::size_t files_read = 0;
  bool is_invalid = false;  ///< Some table is indefinite or has an error.
  Severity gravest = Severity::info;

  /// `level` is "invalid", "error", "warning" or "never".
  bool meets(const std::string& level) const;
};

/// With `take`, each table goes there as soon as it is audited, and the result keeps none.
CheckResult check_files(const CheckRequest& request,
                        const std::function<void(const CheckedTable&)>& take = {});

Json json_of(const CheckResult& result);

}  // namespace constaudit
