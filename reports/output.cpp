#include "reports/output.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/platform/system.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/interrupt.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kStamp = ".constaudit-report";

[[noreturn]] void fail_on(const fs::path& path, int error = errno) {
  fail("{}: {}", path.string(), std::generic_category().message(error));
}

/// Errors name `shown`, which is where the user expects the file.
void write_bytes(const fs::path& path, std::string_view bytes, const fs::path& shown, bool durable) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0) fail_on(shown);
  ssize_t written = 0;
  while (!bytes.empty() && (written = ::write(file, bytes.data(), bytes.size())) > 0)
    bytes.remove_prefix(static_cast<std::size_t>(written));
  const int error = bytes.empty() && (!durable || fsync(file) == 0) ? 0 : errno;
  if (close(file) != 0 || error != 0) fail_on(shown, error != 0 ? error : errno);
}

/// Size and time, which a rename keeps and an edit does not.
std::string signature(const fs::path& file) {
  std::error_code ignored;
  return fmt::format("{}:{}", fs::file_size(file, ignored),
                     fs::last_write_time(file, ignored).time_since_epoch().count());
}

std::vector<std::string> stamp_lines(const fs::path& folder) {
  std::ifstream stamp(folder / kStamp);
  std::vector<std::string> lines;
  for (std::string line; std::getline(stamp, line);) lines.push_back(line);
  return lines;
}

/// A folder that is about to be replaced must be an earlier report's.
void require_ours(const fs::path& folder) {
  std::error_code ignored;
  if (!fs::exists(folder, ignored) || fs::exists(folder / "datapackage.json", ignored)) return;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("figure-") || name == "tables" || name == "summary.csv" || name == "findings.csv")
      continue;
    fail("{}: the report would replace this folder, which holds other files; choose another {}",
         folder.string(), option("out"));
  }
}

}  // namespace

void replace_file(const fs::path& path, std::string_view bytes) {
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(fs::symlink_status(path, ignored))) {
    write_bytes(path, bytes, path, false);  // a pipe, a device or a link is not ours to replace
    return;
  }
  const fs::path temporary = path.parent_path() / fmt::format(".{}.{}", path.filename().string(), getpid());
  const Uninterruptible until_done;
  try {
    write_bytes(temporary, bytes, path, true);
    if (std::rename(temporary.c_str(), path.c_str()) != 0) fail_on(path);
  } catch (const Error&) {
    fs::remove(temporary, ignored);
    throw;
  }
}

OutputFolder::OutputFolder(fs::path folder)
    : folder_(std::move(folder)), staging_(folder_ / ".constaudit-staging") {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) fail_on(folder_, error.value());
  lock_ = open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (lock_ < 0) fail_on(folder_);
  flock(lock_, LOCK_EX);
  fs::remove_all(staging_, error);  // left by a run that was killed
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
  close(lock_);
}

bool OutputFolder::is_current(const std::string& fingerprint) const {
  const std::vector<std::string> lines = stamp_lines(folder_);
  for (std::size_t k = 1; k < lines.size(); ++k) {
    const std::size_t space = lines[k].find(' ');
    if (lines[k].substr(0, space) != signature(folder_ / lines[k].substr(space + 1))) return false;
  }
  return lines.size() > 1 && lines.front() == fingerprint;
}

void OutputFolder::write(const std::string& name, std::string_view bytes) {
  std::error_code error;
  fs::create_directories((staging_ / name).parent_path(), error);
  if (error) fail_on(folder_ / name, error.value());
  write_bytes(staging_ / name, bytes, folder_ / name, false);
}

void OutputFolder::publish(const std::string& fingerprint) {
  std::string stamp = fingerprint + '\n';
  for (const auto& entry : fs::recursive_directory_iterator(staging_)) {
    if (entry.is_regular_file())
      stamp +=
          fmt::format("{} {}\n", signature(entry.path()), entry.path().lexically_relative(staging_).string());
  }
  const std::vector<fs::directory_entry> parts(fs::directory_iterator(staging_), {});
  for (const auto& part : parts) {
    const fs::path target = folder_ / part.path().filename();
    if (part.is_directory()) require_ours(target);
    if (fs::exists(target) && fs::is_directory(target) != part.is_directory())
      fail_on(target, part.is_directory() ? ENOTDIR : EISDIR);
  }
  write(kStamp, stamp);

  const Uninterruptible until_done;
  for (const auto& part : parts) {
    const fs::path target = folder_ / part.path().filename();
    // An exchange replaces a whole folder in one step. Not every file system has it.
    if (part.is_directory() && exchange_paths(part.path(), target)) continue;
    if (part.is_directory() && fs::exists(target)) fs::rename(target, part.path().string() + ".old");
    fs::rename(part.path(), target);
  }
  fs::rename(staging_ / kStamp, folder_ / kStamp);
}

}  // namespace constaudit
