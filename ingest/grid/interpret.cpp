#include "ingest/grid/interpret.hpp"

#include <algorithm>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/caption.hpp"
#include "ingest/grid/frame/framer.hpp"
#include "ingest/grid/inverse.hpp"
#include "ingest/grid/pairs.hpp"
#include "ingest/grid/qualifiers.hpp"
#include "ingest/grid/raw_rows.hpp"
#include "ingest/grid/shape/shape.hpp"

namespace constaudit {
namespace {

void note_columns_set_aside(const Frame& frame, Indices columns, Table& table) {
  std::sort(columns.begin(), columns.end());
  std::vector<std::string> names;
  for (const std::size_t c : columns)
    names.push_back(frame.head(c).empty() ? std::to_string(c + 1) : quote(frame.head(c)));
  const std::string note =
      fmt::format("{} {} set aside", names.size() == 1 ? "the column" : "the columns", list_in_words(names));
  if (!names.empty() && std::find(table.reading.begin(), table.reading.end(), note) == table.reading.end())
    table.reading.push_back(note);
}

void apply_column_heads(const Frame& frame, Table& table) {
  if (!frame.value) return;
  std::vector<std::string> error_heads;
  if (frame.uncertainty) error_heads.push_back(frame.head(*frame.uncertainty));
  for (const std::size_t c : frame.components) error_heads.push_back(frame.head(c));
  apply_heads(table,
              role_of(frame.head(*frame.value)) == Role::value || !error_heads.empty()
                  ? frame.head(*frame.value)
                  : "",
              error_heads, frame.header_line);
}

Table read_list(std::span<const Frame> frames) {
  Table table = computed_table({}, {}, TableKind::values);
  table.reading.emplace_back("a list of values, with no matrix");
  for (const Frame& frame : frames) {
    if (!frame.value) fail_at(frame.line(0), "no column of values was found; head it 'value'");
    limits::check_quantities(table.size() + frame.rows.size());
    Table part = computed_table({}, {}, TableKind::values);
    for (std::size_t r = 0; r < frame.rows.size(); ++r) part.quantities.push_back(frame.quantity(r));
    apply_column_heads(frame, part);
    table.quantities.insert(table.quantities.end(), part.quantities.begin(), part.quantities.end());
    table.reading.insert(table.reading.end(), part.reading.begin(), part.reading.end());
    Indices unused = frame.data;
    unused.insert(unused.end(), frame.other_text.begin(), frame.other_text.end());
    note_columns_set_aside(frame, unused, table);
  }
  return table;
}

/// The rows "value" and "error" have a number for each quantity, in the order of the matrix's columns.
void attach_value_rows(const Frame& frame, Table& table) {
  const Grid& grid = *frame.grid;
  std::string value_head;
  std::vector<std::string> error_heads;
  std::vector<std::string> values;
  std::vector<std::vector<std::string>> errors(table.size());
  for (const std::size_t row : frame.value_rows) {
    std::string label;
    std::vector<std::string> cells;
    for (const Grid::Cell cell : grid.row(row))
      is_numeric(grid, cell)
          ? cells.push_back(grid.text(cell).ends_with('%') ? grid.text(cell) : grid.spelled(cell))
          : void(label += grid.label(cell));
    const bool is_error = role_of(label) == Role::uncertainty || role_of(label) == Role::component;
    if (cells.size() != table.size() || (!is_error && !values.empty()))
      fail_at(grid.line(row),
              "the row {} needs one number for each of the {} quantities, and may be there only once",
              quote(label), table.size());
    if (is_error) {
      for (std::size_t k = 0; k < cells.size(); ++k) errors[k].push_back(cells[k]);
      error_heads.push_back(label);
    } else {
      values.insert(values.end(), cells.begin(), cells.end());
      value_head = label;
    }
  }
  if (error_heads.size() > 1 &&
      std::any_of(error_heads.begin(), error_heads.end(),
                  [](const std::string& head) { return role_of(head) == Role::uncertainty; }))
    fail_at(grid.line(frame.value_rows.back()),
            "the rows {} may be a total and its parts, or all parts; keep either the total or the parts",
            list_in_words(error_heads));
  for (std::size_t k = 0; k < table.size(); ++k) {
    const auto named = frame.data.size() == table.size() && has_shared_labels(frame)
                           ? table.find(frame.head(frame.data[k]))
                           : std::nullopt;
    Quantity& quantity = table.quantities[named.value_or(k)];
    on_line(grid.line(frame.value_rows.front()), [&] {
      if (!values.empty()) quantity.measured = measurement_from_columns(values[k], "");
      if (errors[k].empty()) return;
      const Measurement measured =
          with_components(quantity.measured ? quantity.measured->value : Decimal(), error_heads, errors[k]);
      if (quantity.measured) {
        quantity.measured = measured;
      } else {
        quantity.lone_uncertainty = measured.uncertainty;
      }
    });
  }
  table.reading.emplace_back("with values in rows of their own");
  apply_heads(table, value_head, error_heads, grid.line(frame.value_rows.front()));
}

Table read_raw_numbers(const Frame& frame, bool shifts) {
  const Columns columns = columns_of(frame);
  Table table = shifts ? covariance_of_shifts(columns) : means_of_observations(columns);
  table.reading.push_back(
      fmt::format(fmt::runtime(shifts ? "the covariance of {} systematic shifts"
                                      : "the means of {} observations, and their covariance"),
                  columns.rows.size()));
  Indices unused = frame.other_text;
  std::erase_if(unused, [&](std::size_t c) { return c == frame.label; });
  note_columns_set_aside(frame, unused, table);
  return table;
}

/// A triangle's first row has one number. If that is damaged, the rest would pass for a smaller triangle.
void require_row_of_each_column(const Frame& frame) {
  const std::size_t first = frame.rows.front();
  if (!frame.label || first == 0 || frame.grid->line(first - 1) <= frame.header_line) return;
  const std::string label = frame.grid->label(frame.grid->at(first - 1, *frame.label));
  for (const std::size_t c : frame.other_text) {
    if (!label.empty() && frame.head(c) == label)
      fail_at(frame.grid->line(first - 1), "the row {} has no number, though its column has", quote(label));
  }
}

Table read_matrix(const Frame& frame, const ReadOptions& options, const Hints& hints) {
  if (frame.other_text.size() + (frame.label ? 1 : 0) > 1 &&
      frame.other_text.size() + 1 >= frame.data.size() && frame.data.size() != frame.rows.size())
    throw NotATable("it is mostly text, with no matrix");
  if (frame.rows.size() == 1 && (frame.grid->rows() > 5 || frame.grid->is_incidental ||
                                 (frame.data.size() == 1 && frame.heads.empty() && frame.grid->rows() > 1 &&
                                  !options.declares_matrix() && frame.row_before.empty())))
    throw NotATable("it is text, with only one row of numbers");
  Table table = read_square_or_triangle(frame, options, hints);
  if (!table.has_matrix()) return table;
  require_row_of_each_column(frame);
  if (frame.value)
    table.reading.emplace_back(
        frame.uncertainty || !frame.components.empty() ? "with values and uncertainties" : "with values");
  if (frame.label && frame.header_line > 0 && !parse_int(frame.key(0)) && parse_decimal(frame.key(0)))
    table.reading.emplace_back("the numbers in the first row and column were taken for labels");
  if (!frame.bin_edges.empty()) table.reading.emplace_back("with bin edges in front of the rows");
  if (!frame.value_rows.empty()) attach_value_rows(frame, table);
  apply_column_heads(frame, table);
  note_columns_set_aside(frame, frame.other_text, table);
  return table;
}

constexpr std::size_t kLinesOfATitle = 6;
constexpr std::size_t kMostLinesAroundATable = 20;

std::string last_lines(std::string_view text) {
  const std::vector<std::string_view> lines = lines_of(text);
  return lines.size() <= kLinesOfATitle
             ? std::string(text)
             : std::string(lines[lines.size() - kLinesOfATitle].data(), text.end());
}

bool is_among_prose(const Frame& frame) {
  const Grid& grid = *frame.grid;
  std::size_t prose = 0;
  for (std::size_t r = 0; r < grid.rows() && prose <= kMostLinesAroundATable; ++r) {
    if (r == frame.rows.front())
      r = frame.rows.back();
    else
      prose += 2 * count_numbers(grid, r) < grid.row(r).size() ? 1 : 0;
  }
  return prose > std::min(kMostLinesAroundATable, 3 * frame.rows.size() + 2);
}

/// What is wrong with a frame as a matrix is a fault only if something shows that it is one.
bool shows_itself_a_matrix(const Frame& frame, const Hints& hints) {
  const std::size_t width = frame.data.size() + frame.other_text.size();
  const bool has_shape =
      frame.rows.size() > 1 &&
      (frame.data.size() == 1 ? width <= 2 && !hints.is_incidental
                              : width <= frame.rows.size() + 1 && frame.rows.size() <= frame.data.size() + 1);
  if ((hints.correlation || hints.covariance) && has_shape) return true;
  const bool is_telling = !hints.is_incidental || frame.rows.size() > 3;
  return is_telling && (has_shared_labels(frame) || share_of_unit_diagonal(frame) > 0.5 ||
                        share_of_symmetric_pairs(frame) > 0.5);
}

Table read_layout(std::span<const Frame> frames, const ReadOptions& options, const Hints& hints) {
  const Frame& frame = frames.front();
  if (options.layout == Layout::values) return read_list(frames);
  if (options.layout == Layout::observations || options.layout == Layout::shifts)
    return read_raw_numbers(frame, options.layout == Layout::shifts);
  if (frames.size() > 1) return read_parts(frames, options, hints);
  try {
    if (options.layout != Layout::matrix && !frame.grid->is_bare) {
      if (auto table = read_long_form(frame, options, hints)) return std::move(*table);
      if (options.layout == Layout::long_form)
        fail_at(frame.line(0), "long form has three columns: two labels and a number");
      if (frame.value && frame.data.empty()) return read_list(frames);
    }
    return read_matrix(frame, options, hints);
  } catch (const Error& error) {
    const bool is_headed_list =
        frame.value && role_of(frame.head(*frame.value)) == Role::value && !hints.is_incidental;
    if (options.declares_matrix() || is_headed_list || shows_itself_a_matrix(frame, hints)) throw;
    throw NotATable(error.what());
  }
}

}  // namespace

Columns columns_of(const Frame& frame) {
  Indices data = frame.data;
  data.insert(data.end(), frame.components.begin(), frame.components.end());
  data.insert(data.end(), frame.bin_edges.begin(), frame.bin_edges.end());
  for (const auto& column : {frame.value, frame.uncertainty, frame.power, frame.degrees_of_freedom}) {
    if (column) data.push_back(*column);  // here "U" is a voltage
  }
  std::sort(data.begin(), data.end());
  limits::check_quantities(data.size());
  if (data.empty()) throw NotATable("there is no column of numbers in it");
  require_every_row(frame);
  Columns columns;
  std::set<std::string> keys;
  for (const std::size_t c : data) {
    const std::string key =
        frame.head(c).empty() ? fmt::format("x{}", columns.quantities.size() + 1) : frame.head(c);
    if (!keys.insert(key).second) fail_at(frame.header_line, "the label {} is used twice", quote(key));
    columns.quantities.push_back({key, key, "", "", std::nullopt, frame.header_line});
  }
  for (std::size_t r = 0; r < frame.rows.size(); ++r) {
    auto& row = columns.rows.emplace_back();
    for (const std::size_t c : data) row.push_back(number_in(frame, r, c));
  }
  return columns;
}

Table interpret_frames(std::span<const Frame> frames, const std::string& title, const ReadOptions& options) {
  const Frame& frame = frames.front();
  const std::string said = title + frame.above + frame.corner;
  const std::string last_head = frame.heads.size() == 3 ? frame.heads.back() : "";
  Hints hints =
      Hints::from(title + last_lines(frame.above) + frame.corner + " " +
                  (has_word(last_head, "r rho") && !has_shared_labels(frame) ? "correlation" : last_head));
  hints.is_guess = true;
  hints.is_incidental = frame.grid->is_incidental || is_among_prose(frame);
  ReadOptions stated = options;
  if (!stated.kind && contains(title, "kind: covariance")) stated.kind = TableKind::covariance;
  if (!stated.percent && frame.grid->has_percent_signs &&
      (hints.correlation ||
       (!hints.is_incidental && (has_shared_labels(frame) || share_of_unit_diagonal(frame) > 0 ||
                                 frame.data.size() == frame.rows.size()))))
    stated.percent = true;
  Table table = read_layout(frames, stated, hints);
  if (options.layout != Layout::observations && options.layout != Layout::shifts) {
    apply_common_factor(table, said);
    note_combined_errors(table);
    note_unused_uncertainties(table);
    if (table.has_matrix()) note_printing(title + ". " + frame.above, table.percent, table.printing);
    if (!stated.kind) note_inverse(table, title + last_lines(frame.above) + frame.corner);
  }
  table.reading.insert(table.reading.begin(), frame.grid->reading.begin(), frame.grid->reading.end());
  return table;
}

}  // namespace constaudit
