#pragma once

#include <filesystem>
#include <string>
#include <string_view>

/// Writing files so that a failure leaves what was there before.
namespace constaudit {

/// Writes beside the file, then renames.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

/// A report's folder. Files are written to a hidden folder in it, and moved into place only when
/// all are whole. Other files in the folder are left alone. One process writes to it at a time.
class OutputFolder {
 public:
  explicit OutputFolder(std::filesystem::path folder);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// Whether the folder holds, untouched, what was last published with this fingerprint.
  bool is_current(const std::string& fingerprint) const;

  /// Threads may call this at once.
  void write(const std::string& name, std::string_view bytes);

  void publish(const std::string& fingerprint);

 private:
  std::filesystem::path folder_;
  std::filesystem::path staging_;
  int lock_ = -1;
};

}  // namespace constaudit
