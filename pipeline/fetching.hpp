#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ingest/fetch/fetcher.hpp"
#include "pipeline/loading.hpp"

namespace constaudit {

/// What a user asks of the downloads. Whatever is left empty has its default.
struct FetchRequest {
  FetchOptions options;
  std::string sources_file;
  std::vector<std::string> editions;
  std::optional<double> back_off;
  std::optional<int> retries;
};

/// For a job that is not to download anything.
void warn_of_unused(const FetchRequest& request, std::string_view when);

/// Throws if an option is out of its range.
void require_sense(const FetchRequest& request);

/// Returns how many files and pages were transferred.
std::size_t fetch_into(Database& database, const FetchRequest& request, LoadOutcome& outcome);

}  // namespace constaudit
