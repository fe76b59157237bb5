#pragma once

#include <map>

#include "audit/reprints/reprint_check.hpp"
#include "core/json/json.hpp"
#include "ingest/options.hpp"

namespace constaudit {

/// `check --against`: the constants in source code and in lists.

struct ConstantsCheckRequest {
  std::vector<std::string> paths;  ///< Files or folders.
  ReadOptions reading;
  std::string against = "CODATA";  ///< Or "CODATA:RELEASE".
  std::string database;            ///< If empty, constaudit.db where that exists.
};

struct FoundConstant {
  std::string file;
  std::string name;  ///< The constant's own; empty if it is not known which is meant.
  ReprintCheck check;
};

struct ConstantsCheckResult {
  std::vector<FoundConstant> constants;
  std::map<std::string, std::vector<std::string>> releases;  ///< The keys that each accounts for.
  std::vector<std::string> our_rounding;                     ///< The releases whose values are built in.
  std::size_t files_read = 0;
  std::vector<std::string> passed_over;
  std::vector<std::string> failures;  ///< Files that were named or may be text, and were not read; or entries
                                      ///< that could not be checked.

  std::size_t count_wrong() const;
  /// Whether `--fail-on` this level gives exit status 1. A value that is cut short is a warning.
  bool meets(const std::string& level) const;
};

ConstantsCheckResult check_constants(const ConstantsCheckRequest& request);

Json json_of(const ConstantsCheckResult& result);

}  // namespace constaudit
