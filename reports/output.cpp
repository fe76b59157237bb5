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
  throw WriteFailure(fmt::format("{}: {}", path.string(), std::generic_category().message(error)));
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

bool is_database(const fs::path& file) {
  constexpr std::string_view kSignature("SQLite format 3\0", 16);
  std::string start(kSignature.size(), ' ');
  std::ifstream(file, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == kSignature;
}

/// Whether replacing `target` would replace `input`: it is the same file, or lies in that folder.
bool would_replace(const fs::path& target, const std::string& input) {
  std::error_code ignored;
  if (fs::equivalent(target, input == "-" ? "/dev/stdin" : input, ignored)) return true;
  const fs::path within =
      fs::weakly_canonical(fs::absolute(input, ignored), ignored)
          .lexically_relative(fs::weakly_canonical(fs::absolute(target, ignored), ignored));
  return input != "-" && !within.empty() && *within.begin() != "..";
}

void require_replaceable(const fs::path& target, const std::vector<std::string>& inputs) {
  std::error_code ignored;
  if (fs::is_other(target, ignored)) return;  // a pipe or a device keeps nothing
  if (fs::is_regular_file(target, ignored) && is_database(target))
    fail("{}: this is a database, and was left as it is; write to another file", target.string());
  for (const std::string& input : inputs) {
    if (!input.empty() && would_replace(target, input))
      fail("{}: writing this would replace {}, which the command also uses; write somewhere else",
           target.string(), input == "-" ? "the standard input" : input);
  }
}

void pass_on_permissions(const fs::path& old, const fs::path& replacement) {
  std::error_code ignored;
  if (fs::exists(old, ignored)) fs::permissions(replacement, fs::status(old, ignored).permissions(), ignored);
}

}  // namespace

OutputFile::OutputFile(fs::path path, const std::vector<std::string>& inputs) : path_(std::move(path)) {
  std::error_code ignored;
  if (fs::is_directory(path_, ignored)) fail_on(path_, EISDIR);
  require_replaceable(path_, inputs);
}

void OutputFile::write(std::string_view bytes) const {
  std::error_code ignored;
  const bool is_link = fs::is_symlink(path_, ignored);
  const fs::path target = is_link ? fs::canonical(path_, ignored) : path_;
  // A pipe or a device is not ours to replace. Neither is the file behind /dev/stdout, which the shell has
  // open.
  if (target.empty() || fs::is_other(target, ignored) ||
      (is_link && fs::equivalent(path_, "/dev/stdout", ignored)))
    return write_bytes(path_, bytes, path_, false);
  const fs::path temporary =
      target.parent_path() / fmt::format(".{}.{}", target.filename().string(), getpid());
  const Uninterruptible until_done;
  try {
    write_bytes(temporary, "", path_, false);
    pass_on_permissions(target, temporary);  // before it holds anything that they are to keep private
    write_bytes(temporary, bytes, path_, true);
    if (std::rename(temporary.c_str(), target.c_str()) != 0) fail_on(path_);
  } catch (const Error&) {
    fs::remove(temporary, ignored);
    throw;
  }
}

OutputFolder::OutputFolder(fs::path folder, std::vector<std::string> inputs)
    : folder_(std::move(folder)), staging_(folder_ / ".constaudit-staging"), inputs_(std::move(inputs)) {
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

void OutputFolder::make_folder_for(const std::string& name) {
  const fs::path folder = (staging_ / name).parent_path();
  if (const std::lock_guard lock(guard_); folders_.contains(folder)) return;
  std::error_code error;
  fs::create_directory(folder, error);
  if (error) fs::create_directories(folder, error);
  if (error) fail_on(folder_ / name, error.value());
  const std::lock_guard lock(guard_);
  folders_.insert(folder);
}

void OutputFolder::write(const std::string& name, std::string_view bytes) {
  const fs::path file = staging_ / name;
  make_folder_for(name);
  write_bytes(file, bytes, folder_ / name, false);
  std::string written = signature(file);
  const std::lock_guard lock(guard_);
  signatures_[name] = std::move(written);
}

void OutputFolder::publish(const std::string& fingerprint) {
  std::string stamp = fingerprint + '\n';
  for (const auto& [name, written] : signatures_) stamp += fmt::format("{} {}\n", written, name);
  const std::vector<fs::directory_entry> parts(fs::directory_iterator(staging_), {});
  for (const auto& part : parts) {
    const fs::path target = folder_ / part.path().filename();
    if (part.is_directory()) require_ours(target);
    if (fs::exists(target) && fs::is_directory(target) != part.is_directory())
      fail_on(target, part.is_directory() ? ENOTDIR : EISDIR);
    require_replaceable(target, inputs_);
    pass_on_permissions(target, part.path());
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
