#pragma once

#include <nlohmann/json.hpp>

#include <mutex>

#include "constaudit/tables.hpp"
#include "core/runtime/caller.hpp"
#include "pipeline/computed.hpp"
#include "pipeline/drafting.hpp"
#include "pipeline/reading.hpp"

/// Between the installed types and the engine's.
namespace constaudit::api {

TableInput input_of(const FileOptions& options);
DraftRequest request_of(const Draft& draft);
FileOptions widened(const ReadOptions& options);

Quantity quantity_of(const constaudit::Quantity& quantity);
Matrix rows_of(const DecimalMatrix& matrix);
void fill(Estimates& estimates, const ComputedTable& computed);

/// Runs a step of the engine, and gives `answer` all that it logs.
template <typename Command>
auto listen_to(Answer& answer, const Command& command) {
  std::mutex guard;
  Caller listener = caller();
  listener.log = [&](LogLevel level, const std::string& message) {
    const std::lock_guard lock(guard);
    if (level != LogLevel::detail)
      (level == LogLevel::note ? answer.notes : answer.warnings).push_back(message);
  };
  const OnBehalfOf scope(listener);
  return command();
}

/// The same for a whole command, which also has JSON.
template <typename Command>
auto run_for(Answer& answer, const Command& command) {
  auto result = listen_to(answer, command);
  answer.json = pretty(json_of(result));
  return result;
}

}  // namespace constaudit::api
