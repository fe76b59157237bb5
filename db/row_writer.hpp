#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "db/connection.hpp"

namespace constaudit {

/// Inserts rows that differ in their position, many to a statement, which is several times quicker.
class RowWriter {
 public:
  /// `target` is a table with its columns: first `shared` numbers that all the rows share, then the position,
  /// and then `own` further values.
  RowWriter(std::string_view target, std::size_t shared, std::size_t own) {
    std::string start;
    for (std::size_t k = 1; k <= shared; ++k) start += fmt::format("?{}, ", k);
    for (const std::size_t length : {32, 8, 3, 1}) {
      std::string sql = fmt::format("INSERT OR FAIL INTO {} VALUES ", target);
      std::size_t parameter = shared + 1;
      for (std::size_t row = 0; row < length; ++row) {
        sql += fmt::format("{}({}?{} + {}", row == 0 ? "" : ", ", start, shared + 1, row);
        for (std::size_t k = 0; k < own; ++k) sql += fmt::format(", ?{}", ++parameter);
        sql += ')';
      }
      runs_.push_back({length, std::move(sql)});
    }
  }

  /// For each position below `count`, `values(position)` gives the tuple of that row's own values.
  /// Call it in a transaction, as a failure keeps the earlier rows.
  template <typename Values>
  void insert(Connection& connection, std::initializer_list<RowId> shared, std::size_t count,
              const Values& values) const {
    std::size_t first = 0;
    for (const Run& run : runs_) {
      for (; first + run.length <= count; first += run.length) {
        connection.with_statement(run.sql, [&](Row& statement) {
          int index = 0;
          const auto bind = [&](const auto&... each) { (Connection::bind(statement, ++index, each), ...); };
          for (const RowId number : shared) bind(number);
          bind(first);
          for (std::size_t position = first; position < first + run.length; ++position)
            std::apply(bind, values(position));
          statement.exec();
        });
      }
    }
  }

 private:
  struct Run {
    std::size_t length;
    std::string sql;
  };
  std::vector<Run> runs_;
};

}  // namespace constaudit
