#include "ingest/grid/raw_rows.hpp"

#include <algorithm>
#include <functional>

#include "core/base/text.hpp"
#include "ingest/grid/frame/framer.hpp"

namespace constaudit {
namespace {

/// "5.O12": a number but for letters that look like digits.
bool is_mistyped_number(const std::string& text) {
  std::string mended = text;
  std::replace_if(
      mended.begin(), mended.end(),
      [](char c) {
        return contains("OolI", {&c, 1});
      },
      '0');
  std::replace(mended.begin(), mended.end(), ',', '.');
  return contains(mended, ".") && std::any_of(text.begin(), text.end(), is_digit) &&
         !parse_decimal(replace_all(text, ",", ".")) && parse_decimal(mended);
}

/// A row of totals, means or uncertainties under the observations.
bool is_summary_row(const Frame& frame, std::size_t row) {
  const std::string label = frame.grid->label(frame.grid->at(row, frame.label.value_or(0)));
  return row > frame.rows.back() && (role_of(label) != Role::none || has_word(label, "total sum average"));
}

/// Throws at a cell that `is_wrong`, where the frame's last row has a number and this row has none.
void require_no_text(const Frame& frame, std::size_t row,
                     const std::function<bool(const std::string&)>& is_wrong) {
  const Grid& grid = *frame.grid;
  for (std::size_t c = 0; c < grid.row(row).size(); ++c) {
    const Grid::Cell cell = grid.at(row, c);
    if (is_numeric(grid, grid.at(frame.rows.back(), c)) && !is_numeric(grid, cell) &&
        is_wrong(grid.text(cell)))
      fail("line {}, column {}: {} is not a number", grid.line(row), c + 1, quote(grid.text(cell)));
  }
}

}  // namespace

void require_every_row(const Frame& frame) {
  const Grid& grid = *frame.grid;
  const std::size_t width = grid.row(frame.rows.back()).size();
  Indices rows = all_indices(grid.rows());
  std::erase_if(rows, [&](std::size_t r) { return grid.row(r).size() != width; });
  // A typo comes first, as it may be what has parted the rows.
  for (const std::size_t r : rows) require_no_text(frame, r, is_mistyped_number);

  bool is_under_header = false;
  for (const std::size_t r : rows) {
    const std::size_t numbers = count_numbers(grid, r);
    // Above the header, "Year, 2014" is only a remark.
    const bool is_among_rows =
        r > frame.rows.front() || (is_under_header && grid.line(r) >= frame.header_line);
    is_under_header = is_under_header || numbers == 0;
    const bool is_header =
        grid.line(r) == frame.header_line && (numbers < width || r + 1 == frame.rows.front());
    if (is_header || std::binary_search(frame.rows.begin(), frame.rows.end(), r) || is_summary_row(frame, r))
      continue;
    if (is_among_rows)
      require_no_text(frame, r,
                      [&](const std::string& text) { return numbers > 0 || is_damaged_number(text); });
    if (numbers == width || (is_among_rows && numbers > 0))
      fail_at(grid.line(r),
              "these numbers are parted from the other rows by a line that is no part of the table");
  }
}

}  // namespace constaudit
