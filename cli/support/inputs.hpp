#pragma once

#include <string>
#include <vector>

#include "cli/support/command.hpp"
#include "ingest/options.hpp"

/// The options that several commands share, and reading a table by them.
namespace constaudit {

constexpr const char* kDefaultDatabase = "constaudit.db";

/// `digits_flag` is another name where a command's own --digits is about its output.
void declare_reading(Command& command, ReadOptions& options, const std::string& digits_flag = "--digits");
void declare_identity(Command& command, ReadOptions& options);
void declare_database(Command& command, std::string& path);

/// Reads a file's tables, symmetrized on request.
Contents read_contents(std::string_view bytes, const std::string& origin, const ReadOptions& options);

/// The tables of a file that a command works on, with no database.
struct TableInput {
  ReadOptions reading;
  std::string values;
  std::string table;
  std::vector<std::string> only;

  void declare(Command& command, const std::string& digits_flag = "--digits");

  /// With the values attached, and narrowed by --table and --only.
  Contents read(const std::string& path) const;

  /// The file's one matrix. How it was understood is logged.
  Table read_matrix(const std::string& path) const;
};

/// A list of names or keys, with values and perhaps uncertainties.
Table read_values(const std::string& path, const ReadOptions& like);

}  // namespace constaudit
