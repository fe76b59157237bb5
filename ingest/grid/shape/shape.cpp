// Steps 1 and 2 of shape_reader.hpp, and what the others share.

#include <algorithm>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/grid/shape/shape_reader.hpp"

namespace constaudit {

ShapeReader::ShapeReader(const Frame& frame, const ReadOptions& options, const Hints& hints)
    : frame_(frame), grid_(*frame.grid), options_(options), hints_(hints) {
  for (std::size_t r = 0; r < frame.rows.size(); ++r) {
    std::vector<Grid::Cell> cells;
    for (const std::size_t c : frame.data) {
      const Grid::Cell cell = frame.at(r, c);
      if (is_absent(cell)) continue;
      if (grid_.type(cell) != Grid::Type::number) number_in(frame, r, c);
      cells.push_back(cell);
    }
    if (!cells.empty()) filled_.push_back({r, std::move(cells)});
    if (frame.rows.size() > frame.data.size() + 2 && r > limits::kQuantities) break;  // a long rectangle
  }
  for (const std::size_t c : frame.data) {
    if (!frame.head(c).empty()) heads_.push_back(frame.head(c));
  }
}

Table ShapeReader::read() {
  const std::size_t k = filled_.size();
  const auto every_row = [&](const auto& expected) {
    return std::all_of(filled_.begin(), filled_.end(), [&, r = std::size_t{0}](const Row& row) mutable {
      return row.cells.size() == expected(r++);
    });
  };
  if (k == 0) throw NotATable("there is no matrix in it");
  const bool lone_pair = k == 1 && every_row([](std::size_t /*r*/) { return 1U; }) &&
                         (heads_.size() == 2 || frame_.rows.size() == 2 || options_.diagonal == false);
  if ((k > 1 || lone_pair) && !is_shuffled()) {
    if (every_row([](std::size_t r) { return r + 1; })) return triangle(true);
    if (every_row([&](std::size_t r) { return k - r; })) return triangle(false);
  }
  return square();
}

/// Columns in another order than the rows can only be placed by their labels.
bool ShapeReader::is_shuffled() const {
  if (!frame_.label || !grid_.aligned || heads_.size() != frame_.rows.size()) return false;
  std::vector<std::string> labels;
  for (std::size_t r = 0; r < heads_.size(); ++r) labels.push_back(grid_.label(frame_.at(r, *frame_.label)));
  return labels != heads_ &&
         std::multiset(labels.begin(), labels.end()) == std::multiset(heads_.begin(), heads_.end());
}

/// R and pandas write NA or NaN in the unused half of a triangle.
bool ShapeReader::is_absent(Grid::Cell cell) const {
  const Grid::Type type = grid_.type(cell);
  return type == Grid::Type::blank || type == Grid::Type::filler ||
         (type == Grid::Type::text && (grid_.text(cell) == "NA" || lower(grid_.text(cell)) == "nan"));
}

Quantity ShapeReader::named(const std::string& key, std::size_t line) {
  return {key, key, "", "", std::nullopt, line};
}

void ShapeReader::place(MatrixBuilder& builder, std::size_t i, std::size_t j, Grid::Cell cell,
                        std::size_t row) {
  if (ids_.empty()) ids_.resize(grid_.distinct_cells(), DecimalMatrix::kUnset);
  if (ids_[cell] == DecimalMatrix::kUnset) ids_[cell] = builder.add_number(grid_.text(cell), value(cell));
  builder.set(i, j, ids_[cell], frame_.line(row));
}

Table ShapeReader::finish(MatrixBuilder& builder, std::string shape) const {
  Table table = builder.finish(options_, hints_);
  table.reading.insert(table.reading.begin(), std::move(shape));
  return table;
}

std::vector<Quantity> ShapeReader::row_quantities() const {
  std::vector<Quantity> quantities;
  for (std::size_t r = 0; r < std::min(frame_.rows.size(), limits::kQuantities + 1); ++r)
    quantities.push_back(frame_.quantity(r));
  return quantities;
}

/// Without labels, a row's number gives way to its column's head.
void ShapeReader::name_by_heads(std::vector<Quantity>& quantities) const {
  for (std::size_t i = 0; i < quantities.size() && !frame_.label && frame_.bin_edges.empty(); ++i) {
    quantities[i].key = quantities[i].published_key =
        heads_.size() == quantities.size() ? heads_[i] : std::to_string(i + 1);
  }
}

Table read_square_or_triangle(const Frame& frame, const ReadOptions& options, const Hints& hints) {
  return ShapeReader(frame, options, hints).read();
}

bool has_shared_labels(const Frame& frame) {
  if (!frame.label) return false;
  const std::set<std::string> heads(frame.heads.begin(), frame.heads.end());
  std::set<std::string> shared;
  for (std::size_t r = 0; r < std::min(frame.rows.size(), limits::kQuantities); ++r) {
    if (!frame.key(r).empty() && heads.contains(frame.key(r))) shared.insert(frame.key(r));
  }
  return shared.size() >= std::min<std::size_t>(2, frame.data.size()) && !shared.empty() &&
         2 * shared.size() >= std::min(frame.rows.size(), frame.data.size());
}

Decimal number_in(const Frame& frame, std::size_t row, std::size_t column) {
  const Grid::Cell cell = frame.at(row, column);
  if (frame.grid->type(cell) != Grid::Type::number) {
    fail("line {}, column {}: {} is not a number", frame.line(row), column + 1,
         quote(frame.grid->text(cell)));
  }
  return decimal(frame.grid->spelled(cell));
}

}  // namespace constaudit
