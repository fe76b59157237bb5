#pragma once

#include <string>
#include <vector>

#include "ingest/options.hpp"

/// Reading tables for use, with no database.
namespace constaudit {

/// Throws at an option that no file could be read with.
void require_sense(const ReadOptions& options);

/// Reads a file's tables, and reconciles mirrored cells that differ only in print.
Contents read_contents(std::string_view bytes, const std::string& origin, const ReadOptions& options);

/// The tables of a file that a command works on, with no database.
struct TableInput {
  ReadOptions reading;
  std::string values;
  std::string table;
  std::vector<std::string> only;
  std::optional<std::string> content{};  ///< Read in place of any file.
  std::vector<Quantity> quantities{};    ///< They replace those of the table, in their order.

  /// With the values attached, and narrowed by --table and --only.
  Contents read(const std::string& path) const;

  /// The file's one matrix. How it was understood is logged.
  Table read_matrix(const std::string& path) const;
};

/// A list of names or keys, with values and perhaps uncertainties.
Table read_values(const std::string& path, const ReadOptions& like);

}  // namespace constaudit
