// Steps 2, 3 and 5 of framer.hpp: where the body starts, and which row heads it.

#include <algorithm>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/grid/frame/framer.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kRowsTriedAsHeader = 4;

std::size_t count_filled(const std::vector<std::string>& texts) {
  return static_cast<std::size_t>(
      std::count_if(texts.begin(), texts.end(), [](const std::string& text) { return !text.empty(); }));
}

bool is_sentence(const std::vector<std::string>& row) {
  return std::count(row.begin(), row.end(), "=") > 0 ||
         (count_filled(row) > 3 && has_word(join(row, " "), "the of between"));
}

}  // namespace

/// A symmetric matrix's first row repeats its first column too. Labels rise past 1, or are whole and head a
/// diagonal of ones. Other numbers that rise, or head such a diagonal, are labels if the corner says so.
bool Framer::could_be_labels(std::size_t column) const {
  bool rising = true;
  bool unit_diagonal = true;
  bool whole = true;
  Decimal last;
  for (std::size_t r = 1; r < frame_.rows.size(); ++r) {
    if (grid_.type(frame_.at(r, column)) != Grid::Type::number) return true;
    const Decimal label = decimal(grid_.spelled(frame_.at(r, column)));
    rising = rising && (r == 1 || label > last);
    unit_diagonal = unit_diagonal && parse_decimal(grid_.spelled(frame_.at(r, column + r))) == Decimal(1);
    whole = whole && label.is_whole();
    last = label;
  }
  if ((rising && last >= Decimal(1)) || (unit_diagonal && whole)) return true;
  // The corner could also be the first number of a matrix, damaged.
  const std::string& corner = grid_.text(frame_.at(0, column));
  if (corner.empty()) return rising && unit_diagonal;
  if (grid_.row(frame_.rows[0]).size() < grid_.row(frame_.rows[1]).size()) return unit_diagonal;
  return (rising || unit_diagonal) && grid_.type(frame_.at(0, column)) == Grid::Type::text &&
         !is_damaged_number(corner) && !is_digit(corner.front()) && corner != "l" && corner != "I";
}

/// A header may be numbers: those that label the rows too, or 0, 1, 2 over one row more than columns.
void Framer::take_numeric_header() {
  if (frame_.rows.size() < 3 || list_) return;
  const std::vector<std::string> heads = labels_of_row(grid_, frame_.rows[0]);
  const std::size_t column = first_filled(frame_.rows[1]);
  const std::vector<std::string> below = column_labels(column, 1);
  const bool has_corner = heads.size() > below.size();
  std::size_t equal = 0;
  for (std::size_t k = 1; k <= below.size() && has_corner; ++k)
    equal += below[below.size() - k] == heads[heads.size() - k] ? 1 : 0;
  const auto first_row = grid_.row(frame_.rows[0]);
  const bool has_text = std::any_of(first_row.begin() + 1, first_row.end(),
                                    [&](Grid::Cell cell) { return grid_.type(cell) == Grid::Type::text; });
  const bool repeats =
      heads.size() >= below.size() &&
      (std::equal(below.rbegin(), below.rend(), heads.rbegin()) || (has_text && 2 * equal > below.size())) &&
      std::set(below.begin(), below.end()).size() == below.size() && could_be_labels(column) &&
      (has_corner ? !is_numeric(grid_, frame_.at(0, column))
                  : grid_.row(frame_.rows.back()).size() > heads.size());
  if (!repeats &&
      !(counts_up(heads) && heads.size() == below.size() && grid_.row(frame_.rows[1]).size() == heads.size()))
    return;
  frame_.heads = heads;
  frame_.header_line = frame_.line(0);
  frame_.rows.erase(frame_.rows.begin());
  if (repeats) frame_.label = column;
}

/// "Year, 2014" just above a table with no labels, and a row of totals under any.
void Framer::drop_stray_rows() {
  Indices& rows = frame_.rows;
  const auto starts_with_text = [&](std::size_t row) {
    return grid_.type(grid_.at(row, first_filled(row))) == Grid::Type::text;
  };
  const auto body = std::find_if_not(rows.begin(), rows.end(), starts_with_text);
  const auto has_one_number = [&](std::size_t row) {
    return count_numbers(grid_, row) <= (grid_.aligned ? 1U : 2U);
  };
  if (rows.end() - body > 1 && std::none_of(body, rows.end() - 1, starts_with_text) &&
      std::all_of(rows.begin(), body, has_one_number)) {
    rows.erase(rows.begin(), body);
  }
  const bool gives_size = rows.size() > 2 && grid_.row(rows[0]).size() == 1 &&
                          grid_.text(grid_.at(rows[0], 0)) == std::to_string(rows.size() - 1);
  frame_.states_size = gives_size && count_numbers(grid_, rows[1]) != 2;
  if (frame_.states_size) rows.erase(rows.begin());
  const std::string last = grid_.label(grid_.at(rows.back(), first_filled(rows.back())));
  const std::string word = lower(last);
  bool is_head = false;
  for (std::size_t r = free_from_; r <= rows.front(); ++r) {
    const std::vector<std::string> heads = labels_of_row(grid_, r);
    is_head = is_head || std::find(heads.begin(), heads.end(), last) != heads.end();
  }
  if (rows.size() > 2 && (word == "total" || word == "sum") && !is_head &&
      count_numbers(grid_, rows.back()) + 1 <= rows.size() &&
      count_numbers(grid_, rows.back()) == count_numbers(grid_, rows.front())) {
    rows.pop_back();
  }
}

/// Rows labelled "value" and "error", above or below a matrix none of whose columns is called so.
void Framer::take_value_rows() {
  Indices& rows = frame_.rows;
  std::set<std::string> heads(frame_.heads.begin(), frame_.heads.end());
  for (std::size_t r = free_from_; r < rows.front(); ++r) {
    for (std::string& head : labels_of_row(grid_, r)) heads.insert(std::move(head));
  }
  const auto gives_values = [&](std::size_t row) {
    const std::string label = grid_.label(grid_.at(row, first_filled(row)));
    const Role role = role_of(label);
    const auto cells = grid_.row(row);
    const auto measurements = std::count_if(cells.begin(), cells.end(), [&](Grid::Cell cell) {
      return grid_.type(cell) == Grid::Type::measurement;
    });
    return !heads.contains(label) &&
           (role == Role::value || role == Role::uncertainty || role == Role::component ||
            (measurements > 1 && static_cast<std::size_t>(measurements) == count_numbers(grid_, row)));
  };
  const auto first = std::find_if_not(rows.begin(), rows.end(), gives_values);
  const auto last = std::find_if_not(rows.rbegin(), rows.rend(), gives_values).base();
  const std::size_t width = count_numbers(grid_, first != rows.begin() ? rows.front() : rows.back());
  if (list_ || last <= first || width < 2 || width < static_cast<std::size_t>(last - first) ||
      width > static_cast<std::size_t>(last - first) + 1)
    return;
  // A quantity of the matrix itself may be called "mean" or "sigma".
  if (width == rows.size()) return;
  frame_.value_rows.assign(rows.begin(), first);
  frame_.value_rows.insert(frame_.value_rows.end(), last, rows.end());
  rows = Indices(first, last);
}

/// "# p, q", as in a .covmat file, or "# name value error".
void Framer::take_header_from_comment() {
  const std::vector<std::string> comments = grid_.comments(frame_.rows.front(), frame_.rows.front());
  if (comments.empty() ||
      has_word(comments.back(),
               "correlation correlations covariance covariances corr cov matrix table comment data the of"))
    return;
  const std::string_view text =
      std::string_view(comments.back()).substr(comments.back().find_first_not_of(' '));
  const std::string names(trim(text.substr(std::min(text.find_first_not_of("#/%!"), text.size()))));
  std::vector<std::string> heads =
      split(contains(names, ",") ? names : squeeze(names), contains(names, ",") ? ',' : ' ');
  const auto is_value = [](const std::string& head) { return role_of(head) == Role::value; };
  const auto is_plain = [](const std::string& head) {
    return !head.empty() && !head.ends_with(':') && head != "=";
  };
  if (heads.size() < 2 || heads.size() != columns_.size() ||
      !std::all_of(heads.begin(), heads.end(), is_plain) ||
      std::set(heads.begin(), heads.end()).size() < heads.size())
    return;
  if (std::any_of(heads.begin(), heads.end(), is_value) || (!list_ && heads.size() == frame_.rows.size()))
    frame_.heads = std::move(heads);
}

/// A title may happen to have a word for each column, and one such as "result" would give its column a role.
bool Framer::is_title_of_square(const std::vector<std::string>& row) const {
  const std::size_t n = frame_.rows.size();
  if (n < 2 || columns_.size() - first_ != n + 1 || !is_text(first_) || is_text(first_ + 1)) return false;
  if (row.back().ends_with(':') ||
      has_word(join(row, " "), "correlation correlations covariance covariances matrix"))
    return true;
  Frame square = frame_;
  for (std::size_t c = first_ + 1; c < columns_.size(); ++c) square.data.push_back(c);
  const auto has = [&](Role role) {
    return std::any_of(row.begin(), row.end(),
                       [&](const std::string& word) { return role_of(word) == role; });
  };
  const bool heads_errors = has(Role::uncertainty) || has(Role::component);
  return has(Role::value) && share_of_symmetric_pairs(square) == 1 &&
         (!heads_errors || share_of_unit_diagonal(square) == 1);
}

/// Of the last few rows above the body, the one that repeats most labels, else the nearest that is wide
/// enough.
void Framer::find_header() {
  std::set<std::string> labels;
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    if (!is_text(c)) continue;
    for (std::string& label : column_labels(c)) labels.insert(std::move(label));
  }
  labels.erase("");
  std::size_t best = 0;
  const std::size_t top =
      std::min(frame_.rows.front(), frame_.value_rows.empty() ? SIZE_MAX : frame_.value_rows.front());
  for (std::size_t r = top, tried = 0; r-- > free_from_ && tried < kRowsTriedAsHeader; ++tried) {
    const std::vector<std::string> heads = labels_of_row(grid_, r);
    const std::size_t filled = count_filled(heads);
    if (filled == 1 && r + 1 == top) frame_.row_before = heads.back();
    // The empty rows of a triangle's later columns have only their labels.
    if (grid_.aligned && heads.size() == 1 && !labels.empty() && top - r < limits::kQuantities) {
      --tried;
      continue;
    }
    const auto repeated = static_cast<std::size_t>(std::count_if(
        heads.begin(), heads.end(), [&](const std::string& head) { return labels.contains(head); }));
    const std::size_t width = columns_.size() - first_;
    const bool is_prose =
        !grid_.aligned && (is_sentence(heads) || (repeated == 0 && is_title_of_square(heads)));
    const bool is_metadata = labels.empty() && filled == 2 && count_numbers(grid_, r) == 1;  // "Year, 2014"
    const bool fits = !is_prose && !is_metadata &&
                      (filled > 1 || (width <= 2 && grid_.aligned && heads.size() > first_ + 1)) &&
                      filled + 2 >= width && (grid_.aligned || filled <= width + 1);
    const std::size_t merit = 2 * repeated + (fits ? 1 : 0);
    if (merit <= best || (filled == 1 && !fits)) continue;
    best = merit;
    frame_.heads = heads;
    frame_.header_line = grid_.line(r);
  }
}

}  // namespace constaudit
