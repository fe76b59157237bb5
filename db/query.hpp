#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "db/database.hpp"

namespace constaudit {

/// A blob is given as hexadecimal text.
using SqlValue = std::variant<std::monostate, std::int64_t, double, std::string>;

struct QueryResult {
  std::vector<std::string> columns;
  std::vector<std::vector<SqlValue>> rows;
};

/// Runs a user's statement. It can only read: no writing, attaching, vacuuming or loading of extensions.
QueryResult run_query(Database& database, const std::string& sql);

}  // namespace constaudit
