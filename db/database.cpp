#include "db/database.hpp"

#include <SQLiteCpp/Backup.h>
#include <sqlite3.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <thread>

#include "core/runtime/interrupt.hpp"
#include "core/runtime/log.hpp"
#include "db/connection.hpp"
#include "db/lock_holders.hpp"

namespace constaudit {
namespace {

constexpr RowId kApplicationId = 0x434F4E53;  // "CONS"
constexpr int kDefaultPatience = 600;

std::unique_ptr<Connection> connect(const std::string& path, const std::string& target, int flags,
                                    int patience) {
  try {
    auto connection = std::make_unique<Connection>(path, target, flags | SQLITE_OPEN_NOMUTEX);
    connection->sqlite().setBusyTimeout(1000 * patience);
    connection->sqlite().exec("PRAGMA foreign_keys = ON; PRAGMA cache_size = -16384");
    return connection;
  } catch (const SQLite::Exception& error) {
    fail("{}: {}", path, error.what());
  }
}

/// 0 for an empty file.
std::size_t schema_version(Connection& connection, const std::string& path, std::size_t newest) {
  RowId application = 0;
  std::size_t version = 0;
  RowId objects = 0;
  connection.each(
      "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
      "FROM pragma_application_id, pragma_user_version",
      [&](Row& row) {
        application = integer_at(row, 0);
        version = integer_at<std::size_t>(row, 1);
        objects = integer_at(row, 2);
      });
  if (application != kApplicationId && (application != 0 || version != 0 || objects != 0)) {
    fail("{}: this database is not constaudit's, and was left as it is", path);
  }
  if (version > newest) {
    fail(
        "{}: its schema is version {}, and this program knows only {}; it was left as it is, "
        "for a newer constaudit",
        path, version, newest);
  }
  return version;
}

}  // namespace

Database::Database(const std::string& path, Access access, EmbeddedFiles migrations,
                   std::optional<int> patience_in_seconds)
    : patience_(patience_in_seconds.value_or(kDefaultPatience)) {
  std::error_code ignored;
  const std::filesystem::path file =
      std::filesystem::absolute(path, ignored);  // so that no name is taken for a URI
  if (access == Access::create) {
    std::filesystem::create_directories(file.parent_path(), ignored);
  } else if (!std::filesystem::exists(file, ignored)) {
    fail("{}: there is no such database; `constaudit run` makes one", path);
  }
  // Even a reader asks to write, as it may have to undo a transaction that a crash cut short.
  // SQLite falls back to reading where that is all that the file allows.
  connection_ =
      connect(path, file.string(),
              SQLITE_OPEN_READWRITE | (access == Access::create ? SQLITE_OPEN_CREATE : 0), patience_);
  if (schema_version(*connection_, path, migrations.size()) == migrations.size()) return;

  if (access == Access::read || !is_writable()) {
    if (access == Access::create) fail("{}: the file cannot be written", path);
    move_to_memory();
  }
  transaction([&] {
    // Read again under the lock, as another run may have been first.
    for (const EmbeddedFile& migration :
         migrations.subspan(schema_version(*connection_, path, migrations.size()))) {
      connection_->sqlite().exec(std::string(migration.content));
    }
    connection_->sqlite().exec(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                           kApplicationId, migrations.size()));
  });
}

Database::~Database() = default;

void Database::move_to_memory() {
  auto copy = connect(connection_->path(), ":memory:", SQLITE_OPEN_READWRITE, patience_);
  copy->locked([&] { SQLite::Backup(copy->sqlite(), connection_->sqlite()).executeStep(); });
  connection_ = std::move(copy);
}

bool Database::is_writable() const {
  sqlite3* handle = connection_->sqlite().getHandle();
  const std::filesystem::path file = sqlite3_db_filename(handle, "main");
  return sqlite3_db_readonly(handle, "main") == 0 && access(file.parent_path().c_str(), W_OK) == 0;
}

// SQLite's own wait holds a lock that keeps new readers out, so the file is only tried from time to time.
// Now and then a try does wait a moment, or readers who overlap would never leave a gap.
void Database::begin() {
  using namespace std::chrono_literals;
  SQLite::Database& sqlite = connection_->sqlite();
  const auto start = std::chrono::steady_clock::now();
  bool has_spoken = false;
  for (int attempt = 1;; ++attempt) {
    sqlite.setBusyTimeout(attempt % 200 == 0 ? 100 : 0);
    const int status = sqlite.tryExec("BEGIN EXCLUSIVE");
    sqlite.setBusyTimeout(1000 * patience_);
    if (status != SQLITE_BUSY) {
      sqlite.check(status);
      return;
    }
    const auto waited = std::chrono::steady_clock::now() - start;
    const auto cause = [&] {
      return fmt::format(
          "{} is in use by {}. A query that is left open keeps a run from writing; readers should use "
          "the readers' copy",
          connection_->path(), lock_holders(sqlite3_db_filename(sqlite.getHandle(), "main")));
    };
    if (waited >= std::chrono::seconds(patience_)) fail("gave up after {} s: {}", patience_, cause());
    if (waited > 2s && !std::exchange(has_spoken, true))
      log_warning(fmt::format("waiting up to {} s: {}", patience_, cause()));
    std::this_thread::sleep_for(attempt < 20 ? 5ms : 25ms);
  }
}

void Database::reading(const std::function<void()>& queries) {
  const auto execute = [&](const char* sql) {
    connection_->locked([&] { connection_->sqlite().exec(sql); });
  };
  execute("BEGIN");
  try {
    queries();
  } catch (...) {
    connection_->locked([&] { connection_->sqlite().tryExec("ROLLBACK"); });
    throw;
  }
  execute("COMMIT");
}

void Database::reading_alone(const std::function<void()>& queries) {
  connection_->locked([&] {
    if (sqlite3_get_autocommit(connection_->sqlite().getHandle()) == 0) return queries();
    reading(queries);
  });
}

void Database::transaction(const std::function<void()>& writes) {
  connection_->locked([&] {
    SQLite::Database& sqlite = connection_->sqlite();
    if (sqlite3_get_autocommit(sqlite.getHandle()) == 0) {
      writes();
      return;
    }
    begin();
    const Uninterruptible until_done;
    try {
      writes();
      sqlite.exec("COMMIT");
    } catch (...) {
      sqlite.tryExec("ROLLBACK");
      connection_->caches() = {};  // the ids of its rows may be given out again
      throw;
    }
  });
}

}  // namespace constaudit
