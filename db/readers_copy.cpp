#include "db/readers_copy.hpp"

#include <SQLiteCpp/Backup.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>

#include "core/base/text.hpp"
#include "core/model/table.hpp"
#include "core/platform/system.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/interrupt.hpp"
#include "db/connection.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

/// Equal for two databases with the same schema, current tables and audits.
std::string state_of(Connection& connection) {
  return connection
      .value<std::string>(
          "SELECT json_array((SELECT user_version FROM pragma_user_version), "
          "(SELECT count(*) FROM revisions), (SELECT json_group_array(id) FROM revisions WHERE is_current), "
          "(SELECT json_group_array(fingerprint) FROM audits WHERE is_current))")
      .value_or("");
}

/// Throws unless the file is a readers' copy: only a working database remembers what it has loaded.
std::string state_of_copy(const std::string& path) {
  try {
    Connection copy(path, fs::absolute(path).string(), SQLITE_OPEN_READONLY);
    if (copy.value<RowId>("SELECT count(*) FROM loads") == 0) return state_of(copy);
  } catch (const std::runtime_error&) {  // it is no database, or not constaudit's
  }
  fail("{}: this is not a readers' copy, and was left as it is; choose another {}", path,
       option("readers-copy"));
}

void public_origin_in_sql(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
  const std::string origin = public_origin(reinterpret_cast<const char*>(sqlite3_value_text(arguments[0])));
  sqlite3_result_text(context, origin.c_str(), -1, SQLITE_TRANSIENT);  // NOLINT(performance-no-int-to-ptr)
}

void copy_without_paths(Connection& from, const std::string& shown, const fs::path& file) {
  const auto step = [&] {
    SQLite::Database copy("", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);  // a temporary file with no name
    copy.exec("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
    from.locked([&] { SQLite::Backup(copy, from.sqlite()).executeStep(); });
    copy.createFunction("public_origin", 1, true, nullptr, public_origin_in_sql);
    copy.exec(
        "BEGIN; "
        "DELETE FROM loads; "
        "UPDATE OR REPLACE skipped SET place = ''; "
        "DELETE FROM downloads; "
        "DELETE FROM reports; "
        "UPDATE files SET origin = public_origin(origin); "
        "UPDATE revisions SET origin = public_origin(origin); "
        "UPDATE fetched_pairs SET url = public_origin(url); "
        "COMMIT");
    // This writes only what is in use, and so leaves no trace of the paths.
    SQLite::Statement write(copy, "VACUUM INTO ?");
    write.bind(1, file.string());
    write.exec();
  };
  try {
    step();
  } catch (const SQLite::Exception& error) {
    fail("{}: {}", shown, error.what());
  }
  // Not every version of SQLite waits for the disk there.
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> written(std::fopen(file.c_str(), "r+"), std::fclose);
  if (!written || fsync(fileno(written.get())) != 0)
    fail("{}: {}", shown, std::generic_category().message(errno));
}

}  // namespace

void write_readers_copy(Database& database, const std::string& path) {
  std::error_code error;
  if (fs::exists(path, error) && state_of_copy(path) == state_of(database.connection())) return;
  const fs::path target = fs::absolute(path, error);
  fs::create_directories(target.parent_path(), error);
  const std::string prefix = fmt::format(".{}.", target.filename().string());
  for (const auto& entry : fs::directory_iterator(target.parent_path(), error)) {
    const std::string name = entry.path().filename().string();
    const int writer = name.starts_with(prefix) ? parse_int(name.substr(prefix.size())).value_or(0) : 0;
    const bool is_left_by_a_dead_run = writer > 0 && (writer == getpid() || !process_exists(writer));
    if (is_left_by_a_dead_run) fs::remove(entry.path(), error);
  }
  const fs::path temporary = target.parent_path() / fmt::format("{}{}", prefix, getpid());
  const Uninterruptible until_done;
  try {
    copy_without_paths(database.connection(), path, temporary);
    fs::permissions(temporary, fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write,
                    fs::perm_options::remove, error);
    fs::rename(temporary, target, error);
    if (error) fail("{}: {}", path, error.message());
  } catch (const Error&) {
    fs::remove(temporary, error);
    throw;
  }
}

}  // namespace constaudit
