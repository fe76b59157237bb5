#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "core/model/recovery.hpp"
#include "reports/bundle/format.hpp"
#include "reports/output.hpp"

namespace constaudit {

/// Throws unless the n × n matrix in a text is valid as claimed.
using ProveWritten = std::function<void(std::string_view text, std::size_t n, Verdict claimed)>;

/// Only letters, digits and hyphens, for the name of a file.
std::string slug(std::string_view label);

/// Writes bundle/ one table at a time, so that no more than one is in memory for each thread. Up to
/// 6 MB of small files are held back, as making them is the work that can go beside the PDF's.
class BundleWriter {
 public:
  BundleWriter(OutputFolder& output, const std::vector<TableId>& tables, ProveWritten prove);

  /// "tables/codata-2014-full". It has only letters, digits and hyphens, whatever the table is called.
  const std::string& folder(std::size_t index) const { return parts_[index].folder; }

  /// Threads may call this at once, for different tables.
  void write(std::size_t index, const Table& table, const Audit& audit, const std::string& source_sha256);

  /// Adds the recovery that belongs to a table, after the table itself.
  void write(std::size_t index, const Recovery& recovery);
  /// Adds the table that we recommend for the latest release, as kRecommendedFile.
  void write_recommended(const Table& table, const Recovery& recovery);
  /// Writes the lists of tables, findings and skipped files, datapackage.json, and what was held back.
  void finish(const std::string& title, const std::string& date, const std::vector<std::string>& skipped);

 private:
  struct Resource {
    std::string path;
    std::size_t bytes = 0;
    std::string sha256;
  };
  struct Part {
    std::string folder;
    Indexes rows{};
    std::vector<Resource> resources{};
  };

  Resource put(const std::string& path, std::string bytes);

  OutputFolder& output_;
  ProveWritten prove_;
  std::vector<Part> parts_;
  std::optional<Resource> recommended_;
  std::mutex guard_;
  std::vector<std::pair<std::string, std::string>> held_back_;  // the paths and bytes of small files
  std::size_t bytes_held_back_ = 0;
};

}  // namespace constaudit
