#pragma once

#include <map>
#include <string>

#include "core/json/json.hpp"

/// The files of a bundle, as docs/bundle.md describes them. `verify` makes each file again from the
/// table and the result that it has read, and compares, so this format is frozen for its version.
namespace constaudit {

constexpr const char* kRecommendedFile = "recommended.csv";

/// Version 2 adds the way of printing and each certificate's box, and gives a square's label column a
/// heading.
constexpr int kBundleVersion = 2;

/// By path.
using Files = std::map<std::string, std::string>;

/// The CSV files of one table's folder.
Files table_files(const Table& table, const Audit& audit, int version = kBundleVersion);

/// The folder's result.json: the audit, what is needed to read it, and control sums over every
/// number of the table and its certificates, which show a changed digit that no proof happens to need.
Json result_json(const Table& table, const Audit& audit, const std::string& source_sha256);

/// The way back: all of a table but its matrix from result.json, and then the matrix from table.csv.
Table table_described_by(const Json& result, int version);
void read_square(std::string_view csv, Table& table);

/// The bundle's two lists, to which each table adds its rows.
struct Indexes {
  int version = kBundleVersion;
  std::string summary{};
  std::string findings{};

  static Indexes with_headings(int version);
  void add(const Table& table, const Audit& audit, const std::string& folder);
};

}  // namespace constaudit
