#pragma once

#include "core/json/json.hpp"
#include "db/query.hpp"

namespace constaudit {

/// The commands that only read or mark what a database holds.

/// One SELECT statement; "-" reads it from standard input.
QueryResult query_database(const std::string& database, const std::string& statement);
/// Empty for a NULL.
std::string text_of(const SqlValue& value);
/// A list of rows, each an object.
Json json_of(const QueryResult& result);

struct WithdrawRequest {
  TableId table;
  std::string database;
  std::string reason{};
  bool undoes = false;
  std::optional<int> patience{};  ///< Seconds to wait for the database.
};

struct WithdrawResult {
  TableId table;  ///< As the database spells it.
  std::string reason;
  bool is_undone = false;
};

WithdrawResult withdraw_from_database(const WithdrawRequest& request);
Json json_of(const WithdrawResult& result);

}  // namespace constaudit
