#include "ingest/grid/shape.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/limits.hpp"
#include "core/text.hpp"

namespace constaudit {
namespace {

using Type = Grid::Type;

class ShapeReader {
 public:
  ShapeReader(const Frame& frame, const ReadOptions& options, const Hints& hints)
      : frame_(frame), grid_(*frame.grid), options_(options), hints_(hints) {
    for (std::size_t r = 0; r < frame.rows.size(); ++r) {
      std::vector<Grid::Cell> cells;
      for (const std::size_t c : frame.data) {
        const Grid::Cell cell = frame.at(r, c);
        if (is_absent(cell)) continue;
        if (grid_.type(cell) != Type::number) number_in(frame, r, c);
        cells.push_back(cell);
      }
      if (!cells.empty()) filled_.push_back({r, std::move(cells)});
      if (frame.rows.size() > frame.data.size() + 2 && r > limits::kQuantities) break;  // a long rectangle
    }
    for (const std::size_t c : frame.data) {
      if (!frame.head(c).empty()) heads_.push_back(frame.head(c));
    }
  }

  Table read() {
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

 private:
  struct Row {
    std::size_t index;  // in the frame
    std::vector<Grid::Cell> cells;
  };

  /// Columns in another order than the rows can only be placed by their labels.
  bool is_shuffled() const {
    if (!frame_.label || !grid_.aligned || heads_.size() != frame_.rows.size()) return false;
    std::vector<std::string> labels;
    for (std::size_t r = 0; r < heads_.size(); ++r)
      labels.push_back(grid_.label(frame_.at(r, *frame_.label)));
    return labels != heads_ &&
           std::multiset(labels.begin(), labels.end()) == std::multiset(heads_.begin(), heads_.end());
  }

  /// R and pandas write NA or NaN in the unused half of a triangle.
  bool is_absent(Grid::Cell cell) const {
    const Type type = grid_.type(cell);
    return type == Type::blank || type == Type::filler ||
           (type == Type::text && (grid_.text(cell) == "NA" || lower(grid_.text(cell)) == "nan"));
  }

  Decimal value(Grid::Cell cell) const { return decimal(grid_.spelled(cell)); }

  static Quantity named(const std::string& key, std::size_t line) {
    return {key, key, "", "", std::nullopt, line};
  }

  void place(MatrixBuilder& builder, std::size_t i, std::size_t j, Grid::Cell cell, std::size_t row) {
    ids_.resize(grid_.distinct_cells(), DecimalMatrix::kUnset);
    if (ids_[cell] == DecimalMatrix::kUnset) ids_[cell] = builder.add_number(grid_.text(cell), value(cell));
    builder.set(i, j, ids_[cell], frame_.line(row));
  }

  Table finish(MatrixBuilder& builder, std::string shape) const {
    Table table = builder.finish(options_, hints_);
    table.reading.insert(table.reading.begin(), std::move(shape));
    return table;
  }

  std::vector<Quantity> row_quantities() const {
    std::vector<Quantity> quantities;
    for (std::size_t r = 0; r < std::min(frame_.rows.size(), limits::kQuantities + 1); ++r)
      quantities.push_back(frame_.quantity(r));
    return quantities;
  }

  /// Without labels, a row's number gives way to its column's head.
  void name_by_heads(std::vector<Quantity>& quantities) const {
    for (std::size_t i = 0; i < quantities.size() && !frame_.label; ++i) {
      quantities[i].key = quantities[i].published_key =
          heads_.size() == quantities.size() ? heads_[i] : std::to_string(i + 1);
    }
  }

  Table not_square(std::size_t columns) const {
    const std::size_t n = frame_.rows.size();
    // Only where every row is whole is the shape the publisher's, and not a damaged line.
    const auto odd = std::find_if(filled_.begin(), filled_.end(), [&](const Row& row) {
      return row.cells.size() != filled_[filled_.size() / 2].cells.size();
    });
    if (odd != filled_.end()) {
      fail_at(frame_.line(odd->index), "the row has {}, which fits neither a square nor a triangle of {}",
              counted(odd->cells.size(), "number"), counted(n, "row"));
    }
    std::vector<Quantity> rows = row_quantities();
    rows.resize(std::min(n, limits::kQuantities));
    return block_table(
        std::move(rows),
        finding::kNotSquare(
            {},
            fmt::format(
                "The table has {} and {} of numbers, so it is no correlation or covariance matrix. For raw "
                "observations or systematic shifts, say so with --layout.",
                counted(n, "row"), counted(columns, "column"))));
  }

  Table square() {
    const std::size_t n = frame_.rows.size();
    if (frame_.data.size() != n) return not_square(frame_.data.size());
    std::vector<Quantity> quantities = row_quantities();
    name_by_heads(quantities);
    std::map<std::string, std::size_t> positions;
    for (std::size_t i = 0; i < n && i < quantities.size(); ++i) positions[quantities[i].key] = i;
    const bool by_label = heads_.size() == n && positions.size() == n &&
                          std::all_of(heads_.begin(), heads_.end(),
                                      [&](const std::string& head) { return positions.contains(head); });
    Indices columns = all_indices(n);
    for (std::size_t c = 0; c < n && by_label; ++c) columns[c] = positions[heads_[c]];

    MatrixBuilder builder(std::move(quantities));
    for (std::size_t r = 0; r < n; ++r) {
      // A short line of plain text has lost a number, and nothing shows which.
      if (grid_.row(frame_.rows[r]).size() <= frame_.data.back() && !is_gap_at_end(r) && !is_shuffled()) {
        fail_at(frame_.line(r), "the row ends early: a square of {} needs {} in each", counted(n, "row"),
                counted(n, "number"));
      }
      for (std::size_t c = 0; c < n; ++c) {
        if (const Grid::Cell cell = frame_.at(r, frame_.data[c]); !is_absent(cell))
          place(builder, r, columns[c], cell, r);
      }
    }
    const bool heads_differ = frame_.label && !heads_.empty() && !by_label;
    return finish(builder,
                  heads_differ
                      ? "a square, whose columns are taken in the order of its rows, as their labels differ"
                      : "a square");
  }

  /// Blank cells at a row's end are believed where they mirror blank cells, or are the diagonal.
  bool is_gap_at_end(std::size_t r) const {
    for (std::size_t c = 0; c < frame_.data.size(); ++c) {
      if (frame_.data[c] >= grid_.row(frame_.rows[r]).size() && !is_absent(frame_.at(c, frame_.data[r])))
        return false;
    }
    return grid_.aligned;
  }

  /// The triangle's longest side, if that is its diagonal.
  Decimal edge(std::size_t r, bool lower) const {
    return value(lower ? filled_[r].cells.back() : filled_[r].cells.front());
  }

  bool could_be_covariances(bool lower) const {
    std::vector<long double> variances;
    for (std::size_t r = 0; r < filled_.size(); ++r) variances.push_back(edge(r, lower).approximate());
    for (std::size_t r = 0; r < filled_.size(); ++r) {
      for (std::size_t c = 0; c < filled_[r].cells.size(); ++c) {
        if (variances[r] <= 0 || std::pow(value(filled_[r].cells[c]).approximate(), 2) >
                                     1.1L * variances[r] * variances[lower ? c : r + c])
          return false;
      }
    }
    return true;
  }

  bool could_be_correlations() const {
    bool within_one = true;
    bool whole_percent = true;
    for (const Row& row : filled_) {
      for (const Grid::Cell cell : row.cells) {
        const Decimal number = value(cell);
        within_one = within_one && number.abs() <= Decimal(1) && !contains(lower(grid_.text(cell)), "e");
        whole_percent = whole_percent && number.abs() <= Decimal(100) && number.decimals() <= 1;
      }
    }
    return within_one || whole_percent;
  }

  /// What the labels say, if anything: one more of them than rows means no diagonal.
  std::optional<bool> diagonal_by_labels(const std::vector<Quantity>& rows) const {
    const std::size_t k = filled_.size();
    if (frame_.rows.size() == k + 1 || heads_.size() == k + 1) return false;
    if (heads_.size() != k)
      return frame_.label && frame_.row_before.empty() ? std::optional(true) : std::nullopt;
    if (!frame_.label) return true;
    if (k > 1 && (heads_[1] == rows[0].key || heads_[0] == rows[1].key)) return false;
    return grid_.aligned && heads_[0] == rows[0].key ? std::optional(true) : std::nullopt;
  }

  bool includes_diagonal(bool lower, const std::vector<Quantity>& rows) const {
    if (options_.diagonal) return *options_.diagonal;
    const auto by_labels = diagonal_by_labels(rows);
    const auto is_unit = [&](std::size_t r) {
      return edge(r, lower) == Decimal(1) || edge(r, lower) == Decimal(100);
    };
    const Indices all = all_indices(filled_.size());
    if (std::all_of(all.begin(), all.end(), is_unit)) return by_labels.value_or(true) || !grid_.aligned;
    if (by_labels && (*by_labels ? !heads_.empty() || could_be_covariances(lower) : true)) return *by_labels;
    if (options_.kind ? options_.kind == TableKind::covariance : hints_.covariance) return true;
    if (options_.kind || options_.percent || hints_.correlation || !could_be_covariances(lower))
      return !could_be_correlations() && !options_.kind;
    if (by_labels || !could_be_correlations()) return true;
    fail_at(frame_.line(0),
            "this triangle may be correlations without their diagonal, or covariances with it; say which "
            "with --kind correlation or --kind covariance");
  }

  /// A triangle with no diagonal has no row for its first quantity (lower) or its last (upper).
  Quantity rowless_quantity(bool lower, const std::vector<Quantity>& rows) const {
    std::vector<std::string> candidates = {lower ? frame_.row_before : "",
                                           lower && !grid_.aligned ? frame_.corner : ""};
    if (!heads_.empty()) candidates.insert(candidates.begin(), lower ? heads_.front() : heads_.back());
    candidates.emplace_back(lower ? "first" : "last");
    for (const std::string& key : candidates) {
      const auto has_key = [&](const Quantity& row) { return row.key == key; };
      if (!key.empty() && std::none_of(rows.begin(), rows.end(), has_key))
        return named(key, frame_.header_line);
    }
    return named("?", frame_.header_line);
  }

  Table triangle(bool lower) {
    std::vector<Quantity> quantities = row_quantities();
    if (filled_.size() == 1)
      lower = frame_.rows.size() == 2 ? filled_[0].index == 1
                                      : !frame_.label || heads_.empty() || heads_[0] != quantities[0].key;
    const bool diagonal = includes_diagonal(lower, quantities);
    const std::size_t n = filled_.size() + (diagonal ? 0 : 1);
    if (quantities.size() + 1 == n)
      quantities.insert(lower ? quantities.begin() : quantities.end(), rowless_quantity(lower, quantities));
    if (quantities.size() != n)
      fail_at(frame_.line(0), "there are {} for a triangle of {}", counted(quantities.size(), "row"),
              counted(n, "quantity", "quantities"));
    name_by_heads(quantities);

    MatrixBuilder builder(std::move(quantities));
    for (std::size_t r = 0; r < filled_.size(); ++r) {
      const std::size_t i = lower && !diagonal ? r + 1 : r;
      const std::size_t first = lower ? 0 : n - filled_[r].cells.size();
      for (std::size_t c = 0; c < filled_[r].cells.size(); ++c)
        place(builder, i, first + c, filled_[r].cells[c], filled_[r].index);
    }
    return finish(builder, fmt::format("{} triangle {} its diagonal", lower ? "a lower" : "an upper",
                                       diagonal ? "with" : "without"));
  }

  const Frame& frame_;
  const Grid& grid_;
  const ReadOptions& options_;
  const Hints& hints_;
  std::vector<Row> filled_;
  std::vector<std::string> heads_;
  std::vector<DecimalMatrix::Id> ids_;
};

}  // namespace

Table read_square_or_triangle(const Frame& frame, const ReadOptions& options, const Hints& hints) {
  return ShapeReader(frame, options, hints).read();
}

Decimal number_in(const Frame& frame, std::size_t row, std::size_t column) {
  const Grid::Cell cell = frame.at(row, column);
  if (frame.grid->type(cell) != Type::number) {
    fail("line {}, column {}: {} is not a number", frame.line(row), column + 1,
         quote(frame.grid->text(cell)));
  }
  return decimal(frame.grid->spelled(cell));
}

}  // namespace constaudit
