#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <vector>

#include "db/connection.hpp"

namespace constaudit {

/// Inserts the lower triangle of a matrix with many cells to a statement, which is several times quicker.
class TriangleWriter {
 public:
  /// `target` is a table with five of its columns: the matrix's id, i, j, and two for the cell.
  explicit TriangleWriter(std::string_view target) {
    for (const std::size_t length : {32, 8, 3, 1}) {
      std::string sql = fmt::format("INSERT OR FAIL INTO {} VALUES ", target);
      for (std::size_t k = 0; k < length; ++k)
        sql += fmt::format("{}(?1, ?2, ?3 + {}, ?{}, ?{})", k == 0 ? "" : ", ", k, 2 * k + 4, 2 * k + 5);
      runs_.push_back({length, std::move(sql)});
    }
  }

  /// `cell(j)` gives the pair of values at (i, j). Call it in a transaction, as a failure keeps earlier
  /// cells.
  template <typename Cell>
  void insert_row(Connection& connection, RowId matrix, std::size_t i, const Cell& cell) const {
    std::size_t j = 0;
    for (const Run& run : runs_) {
      for (; j + run.length <= i + 1; j += run.length) {
        connection.with_statement(run.sql, [&](Row& statement) {
          int index = 0;
          for (const RowId fixed : {matrix, static_cast<RowId>(i), static_cast<RowId>(j)})
            statement.bind(++index, fixed);
          for (std::size_t column = j; column < j + run.length; ++column) {
            const auto [first, second] = cell(column);
            Connection::bind(statement, ++index, first);
            Connection::bind(statement, ++index, second);
          }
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
