#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/base/embedded.hpp"

namespace constaudit {

using RowId = std::int64_t;

/// The files of migrations/.
EmbeddedFiles schema_migrations();

class Connection;

/// An open constaudit database. Threads may share it.
///
/// It keeps SQLite's rollback journal, not a write-ahead log, so that it is always one file and
/// opens from a read-only folder. So a writer must wait for readers, and it does so without keeping other
/// readers out. Those who keep a query open are to use the readers' copy.
class Database {
 public:
  enum class Access { read, write, create };

  /// Applies the migrations that the file lacks, in one transaction; for `read`, to a copy in memory.
  /// A newer or a foreign database is refused untouched.
  Database(const std::string& path, Access access, EmbeddedFiles migrations = schema_migrations(),
           std::optional<int> patience_in_seconds = std::nullopt);
  ~Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  /// All of `writes`, or none. Inside another transaction it joins that one.
  void transaction(const std::function<void()>& writes);
  /// Many queries, from any threads, under one lock of the file. They must not write.
  void reading(const std::function<void()>& queries);

  /// The same for a few queries of one thread, while another may be writing. SQLite then locks the file once,
  /// and not for each of them.
  void reading_alone(const std::function<void()>& queries);

  bool is_writable() const;

  /// From here on, works on a copy in memory and leaves the file as it is.
  void move_to_memory();

  /// For this folder's own use.
  Connection& connection() { return *connection_; }

 private:
  void begin();

  int patience_;
  std::unique_ptr<Connection> connection_;
};

}  // namespace constaudit
