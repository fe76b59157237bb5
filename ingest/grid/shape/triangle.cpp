// Step 4 of shape_reader.hpp.

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/grid/shape/shape_reader.hpp"

namespace constaudit {
namespace {

constexpr double kSlackOnVariances = 1.1;  // how far rounding may take r² past 1
constexpr int kMostDecimalsInPercent = 1;

}  // namespace

/// The triangle's longest side, if that is its diagonal.
Decimal ShapeReader::edge(std::size_t r, bool lower) const {
  return value(lower ? filled_[r].cells.back() : filled_[r].cells.front());
}

bool ShapeReader::could_be_covariances(bool lower) const {
  std::vector<Extended> variances;
  for (std::size_t r = 0; r < filled_.size(); ++r) variances.push_back(edge(r, lower).approximate());
  for (std::size_t r = 0; r < filled_.size(); ++r) {
    for (std::size_t c = 0; c < filled_[r].cells.size(); ++c) {
      if (variances[r] <= 0 || pow(value(filled_[r].cells[c]).approximate(), 2) >
                                   kSlackOnVariances * variances[r] * variances[lower ? c : r + c])
        return false;
    }
  }
  return true;
}

bool ShapeReader::could_be_correlations() const {
  bool within_one = true;
  bool whole_percent = true;
  for (const Row& row : filled_) {
    for (const Grid::Cell cell : row.cells) {
      const Decimal number = value(cell);
      within_one = within_one && number.abs() <= Decimal(1) && !contains(lower(grid_.text(cell)), "e");
      whole_percent =
          whole_percent && number.abs() <= Decimal(100) && number.decimals() <= kMostDecimalsInPercent;
    }
  }
  return within_one || whole_percent;
}

/// What the labels say, if anything: one more of them than rows means no diagonal.
std::optional<bool> ShapeReader::diagonal_by_labels(const std::vector<Quantity>& rows) const {
  const std::size_t k = filled_.size();
  if (frame_.rows.size() == k + 1 || heads_.size() == k + 1) return false;
  if (heads_.size() != k)
    return frame_.label && frame_.row_before.empty() ? std::optional(true) : std::nullopt;
  if (!frame_.label) return true;
  if (k > 1 && (heads_[1] == rows[0].key || heads_[0] == rows[1].key)) return false;
  return grid_.aligned && heads_[0] == rows[0].key ? std::optional(true) : std::nullopt;
}

bool ShapeReader::includes_diagonal(bool lower, const std::vector<Quantity>& rows) const {
  if (options_.diagonal) return *options_.diagonal;
  if (frame_.states_size) return true;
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
          "this triangle may be correlations without their diagonal, or covariances with it; "
          "say which with {} or {}",
          option("kind", "correlation"), option("kind", "covariance"));
}

/// A triangle with no diagonal has no row for its first quantity (lower) or its last (upper).
Quantity ShapeReader::rowless_quantity(bool lower, const std::vector<Quantity>& rows) const {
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

Table ShapeReader::triangle(bool lower) {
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

}  // namespace constaudit
