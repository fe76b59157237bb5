#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/text.hpp"
#include "ingest/formats/fits/parameters.hpp"
#include "ingest/matrix_builder.hpp"

/// The logs of fitting programs. Each program has a file, whose function is offered every line in turn. If
/// that line announces one of its matrices, it reads on, and leaves the log at the matrix's end.
namespace constaudit {

struct FitLog {
  std::vector<std::string_view> lines;
  const ReadOptions& options;
  std::vector<ParameterList> lists{};
  std::size_t next = 0;  ///< Also the number of the last line read.

  bool has_more() const { return next < lines.size(); }
  std::string_view last_read() const { return trim(lines[next - 1]); }
  /// The next line, trimmed; empty at the end.
  std::string_view peek() const { return has_more() ? trim(lines[next]) : std::string_view(); }
  void skip_blank_lines();

  /// The last list of parameters that starts before the line last read.
  const ParameterList& last_list() const;

  /// `kind` is what the program says the numbers are, and `how` heads the table's `reading`.
  Table finish(const LongForm& pairs, std::optional<TableKind> kind, std::string how) const;
};

/// A row of a matrix: its name, and its numbers from the first column on.
struct LogRow {
  std::string name;
  std::vector<std::string> cells;
  std::size_t line = 0;
};

/// The last `count` words are the numbers, and all before them is the name, which may have spaces and digits.
LogRow row_ending_in(std::string_view text, std::size_t count, std::size_t line);

/// Throws unless `head` is the names of the rows, in their order.
void require_heads(std::string_view head, const std::vector<LogRow>& rows, std::size_t line);

/// Rows that have one name, as when a program cuts names short, are told apart by a number.
LongForm pairs_of(std::vector<LogRow> rows);

/// The words of a line whose fixed columns may run together: "1.000-0.650".
std::vector<std::string> fused_words(std::string_view line);

/// Gives a table the values and errors of `list`, by name or, where it only numbers its rows, by position.
/// Throws if an error is not the root of its variance, since the two are then from different fits.
void attach_parameters(const ParameterList& list, Table& table);

std::optional<Table> read_gnuplot(FitLog& log);
std::optional<Table> read_iminuit(FitLog& log);
std::optional<Table> read_lmfit(FitLog& log);
std::optional<Table> read_minuit(FitLog& log);
std::optional<Table> read_r_summary(FitLog& log);
std::optional<Table> read_root_result(FitLog& log);
std::optional<Table> read_root_matrix(FitLog& log);

}  // namespace constaudit
