#pragma once

#include "ingest/grid/frame/frame.hpp"

/// How a table is found in a grid. Each step has one rule, and its thresholds head its file.
///
///  1. Runs (runs.cpp). Rows with numbers that follow each other form a run. A row of a list whose one
///     number is damaged stays in it, so that it is reported. A run with fewer numbers than the largest
///     is metadata if it is one row, or one column in front of the table.
///  2. A header of numbers (header.cpp). The first row is a header if it repeats the first column and
///     that could be labels, if it has text and repeats most of it, or if it counts 0, 1, 2.
///  3. Stray rows (header.cpp). "Year, 2014" above a table with no labels goes, and so do a row of totals
///     and a row that only gives the size. Rows labelled "value" or "error" are kept apart.
///  4. The survey (columns.cpp) counts each column's numbers, measurements and texts. A column is text if
///     texts are its majority.
///  5. A header of text (header.cpp). Of the few rows above, the one that repeats most row labels;
///     otherwise the nearest that is about as wide as the body; otherwise a comment with a word for each
///     column.
///  6. The label column (columns.cpp). The first column if it is text; a later one whose labels are the
///     heads; or 1, 2, 3 where there is a column to spare. A header with no head for it is moved right.
///  7. Roles (columns.cpp). A head that is a row's label is data. Otherwise a head such as "value", "unc"
///     or "unit" gives the role, a column of measurements holds the values, text is set aside, and the
///     rest is data. In a list, a column whose role would be a guess between two is asked about.
///  8. Columns in front (leading.cpp). If the data are a matrix only without their first few columns,
///     those are bin edges, or are set aside.

namespace constaudit {

bool is_numeric(const Grid& grid, Grid::Cell cell);
/// "NaN", "#DIV/0!", "5.O12".
bool is_damaged_number(const std::string& text);
std::size_t count_numbers(const Grid& grid, std::size_t row);
/// The share of a frame's rows that have 1 or 100 where the diagonal would be, if its data began at `first`.
double share_of_unit_diagonal(const Frame& frame, std::size_t first = 0);
/// The share of the first pairs of cells that equal their mirror images, likewise.
double share_of_symmetric_pairs(const Frame& frame, std::size_t first = 0);
std::vector<std::string> labels_of_row(const Grid& grid, std::size_t row);

/// Steps 2 to 8, for one run.
class Framer {
 public:
  Framer(const Grid& grid, Indices rows, std::size_t free_from, const Framing& framing)
      : grid_(grid), free_from_(free_from), list_(framing.list_of_values), stated_(framing.columns) {
    frame_.first_free_row = free_from;
    frame_.grid = &grid;
    frame_.rows = std::move(rows);
  }

  Frame run();

 private:
  struct Counts {
    std::size_t numbers = 0;
    std::size_t measurements = 0;
    std::size_t texts = 0;
  };

  // The steps, in order.
  void take_numeric_header();
  void drop_stray_rows();
  void take_value_rows();
  void survey();
  void find_header();
  void take_header_from_comment();
  void find_label_column();
  void align_header();
  void assign_columns();
  void find_leading_columns();

  void take_stated_roles();
  void assign(Role role, std::size_t column);
  void complete_list();

  std::size_t first_filled(std::size_t row) const;
  static bool counts_up(const std::vector<std::string>& labels);
  std::vector<std::string> column_labels(std::size_t column, std::size_t from = 0) const;
  bool could_be_labels(std::size_t column) const;
  bool is_title_of_square(const std::vector<std::string>& row) const;
  bool is_empty(std::size_t c) const;
  bool is_text(std::size_t c) const;
  bool repeats_heads(std::size_t column) const;
  void set_aside_other_numbers(const std::vector<std::string>& row_labels);

  const Grid& grid_;
  std::size_t free_from_;  // the first row that belongs to no earlier table
  bool list_;
  const std::vector<std::string>& stated_;
  Frame frame_;
  std::vector<Counts> columns_;
  std::size_t first_ = 0;
};

}  // namespace constaudit
