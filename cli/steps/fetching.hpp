#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/steps/loading.hpp"
#include "cli/support/command.hpp"
#include "ingest/fetch/fetcher.hpp"

namespace constaudit {

/// The options of `fetch`, which `run --fetch` shares.
class Fetching {
 public:
  void declare(Command& command);

  /// Returns how many files and pages were transferred.
  std::size_t run(Database& database, LoadOutcome& outcome);

 private:
  FetchOptions options_;
  std::string sources_file_;
  std::vector<std::string> editions_;
  std::optional<double> timeout_;
  std::optional<double> back_off_;
  std::optional<int> retries_;
};

}  // namespace constaudit
