#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ingest/matrix_builder.hpp"

namespace constaudit {

/// Rows of cells, from whichever format people keep a table in. Equal texts share one Cell.
class Grid {
 public:
  using Cell = std::uint32_t;
  static constexpr Cell kBlank = 0;

  /// `filler` is a dash or dots, which people put where a triangle has no number.
  enum class Type : std::uint8_t { blank, filler, number, measurement, text };

  Grid() { pool_.intern(""); }

  void add(std::string_view text, std::size_t line);

  /// A row with nothing in it, or only rules, is dropped.
  void end_row(std::size_t line);

  /// A comment belongs to the rows after it.
  void add_comment(std::string_view text);
  /// Where rows are labelled "1. Age", "2. Height" and columns just 1, 2, gives the columns those labels.
  void name_numbered_columns();

  /// Settles the decimal mark for the whole grid, and gives each cell its type. Call it last.
  void classify(const std::string& decimal_mark);

  std::size_t rows() const { return lines_.size(); }
  std::span<const Cell> row(std::size_t r) const {
    return {cells_.data() + starts_[r], starts_[r + 1] - starts_[r]};
  }
  Cell at(std::size_t r, std::size_t c) const { return c < row(r).size() ? row(r)[c] : kBlank; }
  std::size_t line(std::size_t r) const { return lines_[r]; }
  /// Whether a blank line, a rule or a comment stands between a row and the one before.
  bool follows_gap(std::size_t r) const { return gaps_[r]; }
  /// The comments that stand before the rows `first` to `last`.
  std::vector<std::string> comments(std::size_t first, std::size_t last) const;
  std::size_t distinct_cells() const { return pool_.size(); }

  Type type(Cell cell) const { return types_[cell]; }
  const std::string& text(Cell cell) const { return pool_[cell]; }

  /// A label: the text with its white space collapsed.
  std::string label(Cell cell) const;

  /// A number or measurement, with a decimal point and no thousands marks or percent sign.
  std::string spelled(Cell cell) const;

  std::string title;                 ///< A caption, which may say what the table is.
  std::vector<std::string> reading;  ///< How it was understood.
  bool aligned = true;               ///< False where blanks leave no trace, as in space-separated text.
  bool has_percent_signs = false;
  bool is_incidental = false;  ///< It is a small part of its file.
  bool is_bare = false;        ///< It is known to be an array of numbers, with no heads, labels or notes.

 private:
  std::size_t first_line_of(Cell cell) const;
  std::vector<bool> cells_outside_prose() const;
  void settle_decimal_mark();
  void settle_decimal_mark(const std::vector<bool>& counts);

  TextPool pool_;
  std::vector<Type> types_;
  std::vector<Cell> cells_;
  std::vector<std::size_t> starts_{0};
  std::vector<std::uint32_t> lines_;
  std::vector<bool> gaps_;
  std::multimap<std::size_t, std::string> comments_;
  bool in_gap_ = false;
  bool decimal_comma_ = false;
};

}  // namespace constaudit
