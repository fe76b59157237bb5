#pragma once

#include <string>
#include <vector>

#include "audit/propagation/propagate.hpp"
#include "core/json.hpp"

/// Printing a table that was computed, in forms that `check` and `ingest` read back.
namespace constaudit {

/// The audit of a computed table, with its values and matrix.
Json computed_json(const Table& table, const Audit& audit);

/// The thresholds, as comments.
std::vector<std::string> threshold_comments(const Thresholds& thresholds);

/// To stdout, as CSV or JSON; and as CSV to `file`, unless that is empty.
void emit(const std::string& csv, const Json& table, const std::string& file);

void emit_propagated(const Propagated& result, const std::string& file);

/// Refuses a name that promises another format.
void save_csv(const std::string& file, const std::string& csv);

}  // namespace constaudit
