#pragma once

#include <map>

#include "ingest/adjustment/heads.hpp"
#include "ingest/grid/grid.hpp"

namespace constaudit {

/// Which rows and columns of a list of measurements hold what:
///
///     year  label        value  stat  scale  model
///     2019  A            100.0  0.5   1.0    0.6
///     2021  B            101.0  0.6   0.9    0.8
///           correlation         0     1      0.5
///
/// Every column is either used or named as set aside. One that may be a further part of the uncertainty is
/// never set aside quietly.
class ListLayout {
 public:
  using Part = ListHead::Part;

  /// One column, or two for the errors upwards and downwards.
  struct ErrorColumn {
    ListHead head;
    std::size_t up = 0;
    std::size_t down = 0;
  };

  /// With `labels_name_unknowns`, a row called "rho" that has a value is a measurement.
  ListLayout(Grid cells, const ReadOptions& options, bool labels_name_unknowns);

  std::size_t width() const { return heads_.size(); }
  bool has(Part part) const { return columns_.contains(part); }
  std::size_t column(Part part) const { return columns_.at(part); }
  /// Empty if there is no such column.
  std::string text(std::size_t row, Part part) const;
  /// Empty for a blank or a dash; else with a decimal point. Throws at a number in percent.
  std::string number(std::size_t row, std::size_t column) const;
  /// As it stands in the file, whatever the options say; empty if the file has no heads.
  std::string printed_head(std::size_t column) const;
  /// Of a row of correlations, whose gap under the value leaves no trace in text that spaces separate.
  Grid::Cell correlation_at(std::size_t row, std::size_t column) const;

  Grid grid;
  std::optional<std::size_t> head_row;
  Indices rows;  ///< Those of the measurements.
  Indices correlation_rows;
  Indices matrix_columns;  ///< One for each of `rows`, where the list has its own matrix.
  std::vector<ErrorColumn> errors;
  std::optional<ErrorColumn> total;  ///< Beside its components, and so only checked.

 private:
  void find_heads(const ReadOptions& options);
  void find_matrix();
  void assign_named_columns();
  void find_value();
  void find_label();
  void sort_rows(bool labels_name_unknowns);
  void settle_other_column(std::size_t c);
  void pair_errors();
  void find_total();
  void refuse_double_counting() const;

  bool is_empty(Grid::Cell cell) const;
  bool is_number(Grid::Cell cell) const;
  bool has_numbers(std::size_t column) const;
  bool may_be_error(std::size_t column) const;
  std::string called(std::size_t column) const;

  std::vector<std::string> head_texts_;
  std::vector<ListHead> heads_;
  std::map<Part, std::size_t> columns_;
};

}  // namespace constaudit
