#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.hpp"

/// Writing files so that a failure leaves what was there before, and a slip of the hand destroys nothing.
namespace constaudit {

/// A file that could not be written, as on a full disk. It is no fault of what was to be written.
class WriteFailure : public Error {
 public:
  using Error::Error;
};

/// A file that a command writes. It is refused if it is a database, or one of the command's `inputs` under
/// any name. That is checked at once, and so before any long work.
class OutputFile {
 public:
  OutputFile(std::filesystem::path path, const std::vector<std::string>& inputs);

  const std::filesystem::path& path() const { return path_; }

  /// Writes beside the file, then renames. A file that was there passes on its permissions, and a link
  /// stays a link.
  void write(std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

/// A report's folder. Files are written to a hidden folder in it, and moved into place only when
/// all are whole, under the same rules. Other files in the folder are left alone. One process writes to it at
/// a time.
class OutputFolder {
 public:
  OutputFolder(std::filesystem::path folder, std::vector<std::string> inputs);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// Whether the folder holds, untouched, what was last published with this fingerprint.
  bool is_current(const std::string& fingerprint) const;

  /// Threads may call this at once.
  void write(const std::string& name, std::string_view bytes);

  void publish(const std::string& fingerprint);

 private:
  void make_folder_for(const std::string& name);

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  std::vector<std::string> inputs_;
  int lock_ = -1;
  std::mutex guard_;
  std::set<std::filesystem::path> folders_;        // that have been made
  std::map<std::string, std::string> signatures_;  // of the files that have been written, by name
};

}  // namespace constaudit
