// The order of the steps of framer.hpp, and what they share.

#include "ingest/grid/frame/framer.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestTitle = 10'000;
constexpr std::size_t kMostLabelsCompared = 10'000;

}  // namespace

bool is_numeric(const Grid& grid, Grid::Cell cell) {
  return grid.type(cell) == Grid::Type::number || grid.type(cell) == Grid::Type::measurement;
}

std::size_t count_numbers(const Grid& grid, std::size_t row) {
  return static_cast<std::size_t>(std::count_if(grid.row(row).begin(), grid.row(row).end(),
                                                [&](Grid::Cell cell) { return is_numeric(grid, cell); }));
}

std::vector<std::string> labels_of_row(const Grid& grid, std::size_t row) {
  std::vector<std::string> labels;
  for (const Grid::Cell cell : grid.row(row)) labels.push_back(grid.label(cell));
  return labels;
}

Frame Framer::run() {
  if (grid_.is_bare) {
    survey();
    frame_.data = all_indices(columns_.size());
    return std::move(frame_);
  }
  take_numeric_header();
  drop_stray_rows();
  take_value_rows();
  survey();
  if (frame_.heads.empty()) find_header();
  if (frame_.heads.empty()) take_header_from_comment();
  if (list_ && !stated_.empty()) {
    take_stated_roles();
  } else {
    find_label_column();
    if (frame_.label) align_header();
    assign_columns();
    if (list_) {
      complete_list();
    } else {
      find_leading_columns();
    }
  }
  for (std::size_t r = free_from_; r < frame_.rows.front() && frame_.above.size() < kLongestTitle; ++r) {
    if (grid_.line(r) != frame_.header_line &&
        std::find(frame_.value_rows.begin(), frame_.value_rows.end(), r) == frame_.value_rows.end())
      frame_.above += join(labels_of_row(grid_, r), " ") + '\n';
  }
  return std::move(frame_);
}

std::size_t Framer::first_filled(std::size_t row) const {
  const auto cells = grid_.row(row);
  return static_cast<std::size_t>(
      std::find_if(cells.begin(), cells.end(), [](Grid::Cell cell) { return cell != Grid::kBlank; }) -
      cells.begin());
}

bool Framer::counts_up(const std::vector<std::string>& labels) {
  const int first = labels.empty() ? -1 : parse_int(labels.front()).value_or(-1);
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (first < 0 || first > 1 || labels[k] != std::to_string(first + k)) return false;
  }
  return labels.size() > 1;
}

std::vector<std::string> Framer::column_labels(std::size_t column, std::size_t from) const {
  std::vector<std::string> labels;
  for (std::size_t r = from; r < std::min<std::size_t>(frame_.rows.size(), kMostLabelsCompared); ++r)
    labels.push_back(grid_.label(frame_.at(r, column)));
  return labels;
}

bool Framer::is_empty(std::size_t c) const {
  return c >= columns_.size() || columns_[c].numbers + columns_[c].measurements + columns_[c].texts == 0;
}

bool Framer::is_text(std::size_t c) const {
  return c < columns_.size() && columns_[c].texts > columns_[c].numbers + columns_[c].measurements;
}

}  // namespace constaudit
