// Step 1 of framer.hpp: which rows of a grid belong to a table.

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "ingest/grid/frame/framer.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostNumbersInListRow = 2;
constexpr std::size_t kRowsToNextSound = 4;
constexpr std::size_t kMostWordsInRow = 2;

/// In a list, a row whose one number is damaged has none. It must not pass for a header or a note.
bool is_damaged_row(const Grid& grid, std::size_t row, std::size_t sound, bool follows) {
  const auto cells = grid.row(row);
  const auto model = grid.row(sound);
  const std::size_t numbers = count_numbers(grid, sound);
  if (cells.size() != model.size() || numbers == 0 || numbers > kMostNumbersInListRow ||
      numbers == model.size())
    return false;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    const bool fits = is_numeric(grid, model[c])
                          ? grid.type(cells[c]) == Grid::Type::text &&
                                ((follows && numbers == 1) || is_damaged_number(grid.text(cells[c])))
                          : grid.type(cells[c]) == grid.type(model[c]);
    if (!fits) return false;
  }
  return true;
}

}  // namespace

bool is_damaged_number(const std::string& text) {
  const std::string word = lower(text);
  return word.starts_with('#') || contains(" nan na n/a inf -inf null none ", " " + word + " ") ||
         (contains(word, ".") && std::any_of(word.begin(), word.end(), is_digit));
}

std::vector<Frame> find_frames(const Grid& grid, const Framing& framing) {
  if (grid.is_bare && grid.rows() > 0) return {Framer(grid, all_indices(grid.rows()), 0, framing).run()};
  const bool list_of_values = framing.list_of_values;
  struct Run {
    Indices rows;
    std::size_t numbers = 0;
    std::size_t widest = 0;
  };
  std::vector<Run> runs(1);
  for (std::size_t r = 0; r < grid.rows(); ++r) {
    std::size_t numbers = count_numbers(grid, r);
    if (numbers == 0 && !runs.back().rows.empty())
      numbers =
          is_damaged_row(grid, r, runs.back().rows.front(), true) || is_damaged_row(grid, r, r - 1, true) ? 1
                                                                                                          : 0;
    for (std::size_t later = r + 1; numbers == 0 && later < std::min(r + 1 + kRowsToNextSound, grid.rows());
         ++later)
      numbers = is_damaged_row(grid, r, later, false) ? 1 : 0;
    const auto cells = grid.row(r);
    const auto texts = static_cast<std::size_t>(std::count_if(
        cells.begin(), cells.end(), [&](Grid::Cell cell) { return grid.type(cell) == Grid::Type::text; }));
    // In space-separated text, a sentence with a year in it is no row.
    if (numbers == 0 || (!grid.aligned && texts > kMostWordsInRow && !list_of_values && texts > numbers)) {
      if (!runs.back().rows.empty()) runs.emplace_back();
      continue;
    }
    if (framing.ends_at_gaps && grid.follows_gap(r) && !runs.back().rows.empty()) runs.emplace_back();
    runs.back().rows.push_back(r);
    runs.back().numbers += numbers;
    runs.back().widest = std::max(runs.back().widest, numbers);
  }
  const std::size_t most = std::max_element(runs.begin(), runs.end(), [](const Run& a, const Run& b) {
                             return a.numbers < b.numbers;
                           })->numbers;
  std::vector<Frame> frames;
  std::size_t free_from = 0;
  for (Run& run : runs) {
    const bool minor =
        run.numbers < most && (run.rows.size() < 2 || (run.widest < 2 && frames.empty() && !list_of_values));
    if (run.rows.empty() || minor) continue;
    const std::size_t next = run.rows.back() + 1;
    frames.push_back(Framer(grid, std::move(run.rows), std::exchange(free_from, next), framing).run());
  }
  return frames;
}

}  // namespace constaudit
