#pragma once

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <type_traits>

#include "core/base/error.hpp"
#include "db/caches.hpp"
#include "db/database.hpp"

namespace constaudit {

using Row = SQLite::Statement;

struct Blob {
  std::string_view bytes;
};

/// Cached statements with typed parameters, under one lock. SQLite's failures become Errors that
/// name the file.
class Connection {
 public:
  Connection(std::string path, const std::string& target, int flags)
      : path_(std::move(path)), sqlite_(target, flags) {}

  const std::string& path() const { return path_; }
  SQLite::Database& sqlite() { return sqlite_; }

  /// Use them only under the lock.
  Caches& caches() { return caches_; }

  template <typename Step>
  auto locked(const Step& step) {
    const std::lock_guard lock(mutex_);
    try {
      return step();
    } catch (const SQLite::Exception& error) {
      fail("{}: {}", path_, error.what());
    }
  }

  /// Calls `visit` for each row.
  template <typename Visit, typename... Args>
  void each(std::string_view sql, const Visit& visit, const Args&... args) {
    with_statement(sql, [&](Row& statement) {
      [[maybe_unused]] int index = 0;
      (bind(statement, ++index, args), ...);
      while (statement.executeStep()) visit(statement);
    });
  }

  /// Returns the id of the row that was inserted, if one was.
  template <typename... Args>
  RowId run(std::string_view sql, const Args&... args) {
    const std::lock_guard lock(mutex_);
    each(
        sql, [](Row&) {}, args...);
    return sqlite_.getLastInsertRowid();
  }

  /// The first column of the last row, unless it is NULL or there is none.
  template <typename T, typename... Args>
  std::optional<T> value(std::string_view sql, const Args&... args) {
    std::optional<T> result;
    each(
        sql, [&](Row& row) { result = column<T>(row, 0); }, args...);
    return result;
  }

  template <typename Use>
  void with_statement(std::string_view sql, const Use& use) {
    locked([&] {
      auto known = statements_.find(sql);
      if (known == statements_.end())
        known = statements_.try_emplace(std::string(sql), sqlite_, std::string(sql)).first;
      Row& statement = known->second;
      const std::unique_ptr<Row, void (*)(Row*)> reset(&statement, [](Row* used) { used->tryReset(); });
      use(statement);
    });
  }

  template <typename T>
  static std::optional<T> column(Row& row, int index) {
    const SQLite::Column cell = row.getColumn(index);
    if (cell.isNull()) return std::nullopt;
    if constexpr (std::is_same_v<T, std::string>) {
      return cell.getString();
    } else if constexpr (std::is_floating_point_v<T>) {
      return cell.getDouble();
    } else {
      return static_cast<T>(cell.getInt64());
    }
  }

  template <typename T>
  static void bind(Row& statement, int index, const T& argument) {
    if constexpr (std::is_integral_v<T>) {
      statement.bind(index, static_cast<std::int64_t>(argument));
    } else if constexpr (std::is_same_v<T, Blob>) {
      statement.bindNoCopy(index, argument.bytes.data(), static_cast<int>(argument.bytes.size()));
    } else if constexpr (requires { argument.has_value(); }) {
      if (!argument) return statement.bind(index);
      bind(statement, index, *argument);
    } else {
      statement.bind(index, argument);
    }
  }

 private:
  std::string path_;
  SQLite::Database sqlite_;
  std::recursive_mutex mutex_;
  std::map<std::string, Row, std::less<>> statements_;
  Caches caches_;
};

inline std::string text_at(Row& row, int index) { return row.getColumn(index).getString(); }

template <typename T = RowId>
T integer_at(Row& row, int index) {
  return static_cast<T>(row.getColumn(index).getInt64());
}

}  // namespace constaudit
