// Step 3 of shape_reader.hpp.

#include <algorithm>
#include <map>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/grid/frame/framer.hpp"
#include "ingest/grid/shape/shape_reader.hpp"

namespace constaudit {

Table ShapeReader::not_square(std::size_t columns) const {
  const std::size_t n = frame_.rows.size();
  // Only where every row is whole is the shape the publisher's, and not a damaged line.
  const auto odd = std::find_if(filled_.begin(), filled_.end(), [&](const Row& row) {
    return row.cells.size() != filled_[filled_.size() / 2].cells.size();
  });
  if (odd != filled_.end()) {
    fail_at(frame_.line(odd->index), "the row has {}, which fits neither a square nor a triangle of {}",
            counted(odd->cells.size(), "number"), counted(n, "row"));
  }
  const bool is_cut_short = share_of_unit_diagonal(frame_) == 1 || share_of_symmetric_pairs(frame_) > 0.9;
  if (has_two_sets_of_labels() && !is_cut_short) return block();
  const bool is_named = hints_.correlation || hints_.covariance;
  if (!options_.declares_matrix() &&
      (n < 2 || (hints_.is_incidental && !is_named) || (!is_cut_short && !has_shared_labels(frame_))))
    throw NotATable(
        fmt::format("it has {} and {} of numbers, and does not look like a matrix; for raw observations or "
                    "systematic shifts, say so with {}",
                    counted(n, "row"), counted(columns, "column"), option("layout")));
  std::vector<Quantity> rows = row_quantities();
  rows.resize(std::min(n, limits::kQuantities));
  return block_table(
      std::move(rows),
      finding::kNotSquare(
          {}, fmt::format("The table has {} and {} of numbers, so it is no correlation or covariance matrix. "
                          "For raw observations or systematic shifts, say so with {}.",
                          counted(n, "row"), counted(columns, "column"), option("layout"))));
}

bool ShapeReader::has_two_sets_of_labels() const {
  return frame_.label && heads_.size() == frame_.data.size() && heads_.size() > 1 && frame_.rows.size() > 1 &&
         !has_shared_labels(frame_);
}

/// A table between two sets of labels is part of a matrix if it says so, or if it could be correlations.
Table ShapeReader::block() const {
  const auto is_small = [&](Grid::Cell cell) { return value(cell).abs() <= Decimal(1); };
  const auto has_small_cells = [&](const Row& row) {
    return std::all_of(row.cells.begin(), row.cells.end(), is_small);
  };
  if (!hints_.correlation && !hints_.covariance && !options_.declares_matrix() &&
      (hints_.is_incidental || !std::all_of(filled_.begin(), filled_.end(), has_small_cells)))
    throw NotATable(
        fmt::format("its rows and columns have different labels, so it is taken for a table of data; if it "
                    "is a matrix, say so with {}",
                    option("kind")));
  std::vector<Quantity> rows = row_quantities();
  rows.resize(std::min(rows.size(), limits::kQuantities));
  Table table =
      block_table(std::move(rows),
                  finding::kOffDiagonalBlock(
                      {},
                      "The rows and columns have different labels, so the table reads as a block between two "
                      "sets of quantities. Such a block has no eigenvalues to audit, and this is no fault."));
  table.reading.emplace_back("a block between two sets of labels");
  return table;
}

/// Blank cells at a row's end are believed where they mirror blank cells, or are the diagonal.
bool ShapeReader::is_gap_at_end(std::size_t r) const {
  for (std::size_t c = 0; c < frame_.data.size(); ++c) {
    if (frame_.data[c] >= grid_.row(frame_.rows[r]).size() && !is_absent(frame_.at(c, frame_.data[r])))
      return false;
  }
  return grid_.aligned;
}

Table ShapeReader::square() {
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
  const bool is_lopsided = !builder.has_unit_diagonal() && builder.asymmetry() > 0.5;
  if (is_lopsided && has_two_sets_of_labels() && !options_.kind) return block();
  std::string shape = "a square";
  for (std::size_t r = 0; r < heads_.size() && r < n && frame_.label && !by_label; ++r) {
    if (heads_[r] == frame_.key(r)) continue;
    shape = fmt::format(
        "a square, whose columns are taken in the order of its rows, as their labels differ: "
        "the row {} has the column {}",
        quote(frame_.key(r)), quote(heads_[r]));
    break;
  }
  return finish(builder, shape);
}

}  // namespace constaudit
