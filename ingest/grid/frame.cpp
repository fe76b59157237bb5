#include "ingest/grid/frame.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"

namespace constaudit {
namespace {

using Type = Grid::Type;
using Column = std::optional<std::size_t>;

bool is_numeric(const Grid& grid, Grid::Cell cell) {
  return grid.type(cell) == Type::number || grid.type(cell) == Type::measurement;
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

std::size_t count_filled(const std::vector<std::string>& texts) {
  return static_cast<std::size_t>(
      std::count_if(texts.begin(), texts.end(), [](const std::string& text) { return !text.empty(); }));
}

/// The part that a column with this head plays, if any.
Column* role_of(Frame& frame, const std::string& head) {
  const std::string word = comparable_name(head.substr(0, head.find_first_of("([/")));
  const auto among = [&](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), word) != names.end();
  };
  if (word.starts_with("value") ||
      among({"val", "mean", "estimate", "centralvalue", "result", "numericalvalue"}))
    return &frame.value;
  if (word.starts_with("unc") || word.starts_with("standardunc") || word.starts_with("standarddev") ||
      head == "±" || among({"u", "sigma", "error", "err", "std", "sd", "stdev", "stddev", "stderr"})) {
    return &frame.uncertainty;
  }
  if (among({"poweroften", "exponent"})) return &frame.power;
  if (among({"unit", "units"})) return &frame.unit;
  return among({"name", "description"}) ? &frame.name : nullptr;
}

bool is_damaged_number(const std::string& text) {
  const std::string word = lower(text);
  return word.starts_with('#') || contains(" nan na n/a inf -inf null none ", " " + word + " ") ||
         (contains(word, ".") && std::any_of(word.begin(), word.end(), is_digit));
}

/// In a list, a row whose one number is damaged has none. It must not pass for a header or a note.
bool is_damaged_row(const Grid& grid, std::size_t row, std::size_t sound, bool follows) {
  const auto cells = grid.row(row);
  const auto model = grid.row(sound);
  const std::size_t numbers = count_numbers(grid, sound);
  if (cells.size() != model.size() || numbers == 0 || numbers > 2 || numbers == model.size()) return false;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    const bool fits = is_numeric(grid, model[c])
                          ? grid.type(cells[c]) == Type::text &&
                                ((follows && numbers == 1) || is_damaged_number(grid.text(cells[c])))
                          : grid.type(cells[c]) == grid.type(model[c]);
    if (!fits) return false;
  }
  return true;
}

class Framer {
 public:
  Framer(const Grid& grid, Indices rows, std::size_t free_from, bool list_of_values)
      : grid_(grid), free_from_(free_from), list_(list_of_values) {
    frame_.grid = &grid;
    frame_.rows = std::move(rows);
  }

  Frame run() {
    take_numeric_header();
    drop_stray_rows();
    survey();
    if (frame_.heads.empty()) find_header();
    find_label_column();
    if (frame_.label) align_header();
    assign_columns();
    for (std::size_t r = free_from_; r < frame_.rows.front() && frame_.above.size() < 10'000; ++r) {
      if (grid_.line(r) != frame_.header_line) frame_.above += join(labels_of_row(grid_, r), " ") + '\n';
    }
    return std::move(frame_);
  }

 private:
  struct Counts {
    std::size_t numbers = 0;
    std::size_t measurements = 0;
    std::size_t texts = 0;
  };

  std::size_t first_filled(std::size_t row) const {
    const auto cells = grid_.row(row);
    return static_cast<std::size_t>(
        std::find_if(cells.begin(), cells.end(), [](Grid::Cell cell) { return cell != Grid::kBlank; }) -
        cells.begin());
  }

  static bool counts_up(const std::vector<std::string>& labels) {
    const int first = labels.empty() ? -1 : parse_int(labels.front()).value_or(-1);
    for (std::size_t k = 0; k < labels.size(); ++k) {
      if (first < 0 || first > 1 || labels[k] != std::to_string(first + k)) return false;
    }
    return labels.size() > 1;
  }

  std::vector<std::string> column_labels(std::size_t column, std::size_t from = 0) const {
    std::vector<std::string> labels;
    for (std::size_t r = from; r < std::min<std::size_t>(frame_.rows.size(), 10'000); ++r)
      labels.push_back(grid_.label(frame_.at(r, column)));
    return labels;
  }

  /// A symmetric matrix's first row repeats its first column too. Labels rise past 1, or head a diagonal of
  /// ones.
  bool could_be_labels(std::size_t column) const {
    bool rising = true;
    bool unit_diagonal = true;
    Decimal last;
    for (std::size_t r = 1; r < frame_.rows.size(); ++r) {
      if (grid_.type(frame_.at(r, column)) != Type::number) return true;
      const Decimal label = decimal(grid_.spelled(frame_.at(r, column)));
      rising = rising && (r == 1 || label > last);
      unit_diagonal = unit_diagonal && parse_decimal(grid_.spelled(frame_.at(r, column + r))) == Decimal(1) &&
                      label.is_whole();
      last = label;
    }
    return (rising && last >= Decimal(1)) || unit_diagonal;
  }

  /// A header may be numbers: those that label the rows too, or 0, 1, 2 over one row more than columns.
  void take_numeric_header() {
    if (frame_.rows.size() < 3 || list_) return;
    const std::vector<std::string> heads = labels_of_row(grid_, frame_.rows[0]);
    const std::size_t column = first_filled(frame_.rows[1]);
    const std::vector<std::string> below = column_labels(column, 1);
    const bool has_corner = heads.size() > below.size();
    const bool repeats =
        heads.size() >= below.size() && std::equal(below.rbegin(), below.rend(), heads.rbegin()) &&
        std::set(below.begin(), below.end()).size() == below.size() && could_be_labels(column) &&
        (has_corner ? !is_numeric(grid_, frame_.at(0, column))
                    : grid_.row(frame_.rows.back()).size() > heads.size());
    if (!repeats && !(counts_up(heads) && heads.size() == below.size() &&
                      grid_.row(frame_.rows[1]).size() == heads.size()))
      return;
    frame_.heads = heads;
    frame_.header_line = frame_.line(0);
    frame_.rows.erase(frame_.rows.begin());
    if (repeats) frame_.label = column;
  }

  /// "Year, 2014" just above a table with no labels, and a row of totals under any.
  void drop_stray_rows() {
    Indices& rows = frame_.rows;
    const auto starts_with_text = [&](std::size_t row) {
      return grid_.type(grid_.at(row, first_filled(row))) == Type::text;
    };
    const auto body = std::find_if_not(rows.begin(), rows.end(), starts_with_text);
    const auto has_one_number = [&](std::size_t row) {
      return count_numbers(grid_, row) <= (grid_.aligned ? 1U : 2U);
    };
    if (rows.end() - body > 1 && std::none_of(body, rows.end() - 1, starts_with_text) &&
        std::all_of(rows.begin(), body, has_one_number)) {
      rows.erase(rows.begin(), body);
    }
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

  void survey() {
    for (const std::size_t row : frame_.rows) {
      const auto cells = grid_.row(row);
      columns_.resize(std::max(columns_.size(), cells.size()));
      for (std::size_t c = 0; c < cells.size(); ++c) {
        const Type type = grid_.type(cells[c]);
        columns_[c].numbers += type == Type::number ? 1 : 0;
        columns_[c].measurements += type == Type::measurement ? 1 : 0;
        columns_[c].texts += type == Type::text ? 1 : 0;
      }
    }
    while (first_ + 1 < columns_.size() && is_empty(first_)) ++first_;
  }

  bool is_empty(std::size_t c) const {
    return c >= columns_.size() || columns_[c].numbers + columns_[c].measurements + columns_[c].texts == 0;
  }
  bool is_text(std::size_t c) const {
    return c < columns_.size() && columns_[c].texts > columns_[c].numbers + columns_[c].measurements;
  }

  /// Of the last few rows above the body, the one that repeats most labels, else the nearest that is wide
  /// enough.
  void find_header() {
    std::set<std::string> labels;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!is_text(c)) continue;
      for (std::string& label : column_labels(c)) labels.insert(std::move(label));
    }
    labels.erase("");
    std::size_t best = 0;
    for (std::size_t r = frame_.rows.front(), tried = 0; r-- > free_from_ && tried < 4; ++tried) {
      const std::vector<std::string> heads = labels_of_row(grid_, r);
      const std::size_t filled = count_filled(heads);
      if (filled == 1 && tried == 0) frame_.row_before = heads.back();
      const auto repeated = static_cast<std::size_t>(std::count_if(
          heads.begin(), heads.end(), [&](const std::string& head) { return labels.contains(head); }));
      const std::size_t width = columns_.size() - first_;
      const bool fits = (filled > 1 || (width <= 2 && grid_.aligned && heads.size() > first_ + 1)) &&
                        filled + 2 >= width && (grid_.aligned || filled <= width + 1);
      const std::size_t merit = 2 * repeated + (fits ? 1 : 0);
      if (merit <= best || (filled == 1 && !fits)) continue;
      best = merit;
      frame_.heads = heads;
      frame_.header_line = grid_.line(r);
    }
  }

  void find_label_column() {
    for (std::size_t c = first_; c < columns_.size() && !frame_.label; ++c) {
      const Column* role = role_of(frame_, frame_.head(c));
      const bool all_text = is_text(c) && columns_[c].texts + columns_[c].numbers == frame_.rows.size();
      if (is_text(c) && (c == first_ || (all_text && repeats_heads(c)) || (list_ && role != &frame_.unit)))
        frame_.label = c;
    }
    const bool headless = frame_.heads.empty() || frame_.head(first_).empty();
    const bool one_column_over = columns_.size() - first_ == frame_.rows.size() + 1 &&
                                 count_numbers(grid_, frame_.rows.back()) > frame_.rows.size();
    if (!frame_.label && counts_up(column_labels(first_)) &&
        (one_column_over || (headless && !frame_.heads.empty())))
      frame_.label = first_;
  }

  bool repeats_heads(std::size_t column) const {
    return std::find(frame_.heads.begin(), frame_.heads.end(), grid_.label(frame_.at(0, column))) !=
           frame_.heads.end();
  }

  /// R and space-separated text give the label column no head.
  void align_header() {
    if (frame_.heads.empty()) return;
    const std::string first = frame_.head(*frame_.label);
    const Column* role = role_of(frame_, first);
    const bool heads_data = first == grid_.label(frame_.at(0, *frame_.label)) || first == frame_.row_before ||
                            role == &frame_.value;
    if (!first.empty() && *frame_.label == first_ &&
        (heads_data || (frame_.heads.size() + 1 == columns_.size() && !is_text(columns_.size() - 1)))) {
      frame_.heads.insert(frame_.heads.begin() + static_cast<std::ptrdiff_t>(first_), "");
    }
    frame_.corner = frame_.head(*frame_.label);
  }

  void assign_columns() {
    const std::vector<std::string> row_labels =
        frame_.label ? column_labels(*frame_.label) : std::vector<std::string>{};
    std::multiset<std::string> unclaimed(row_labels.begin(), row_labels.end());
    const bool square = !frame_.label && !list_ && columns_.size() - first_ == frame_.rows.size();
    // From the right, so that of two columns headed "u" the matrix gets the second.
    for (std::size_t c = std::max(columns_.size(), frame_.heads.size()); c-- > 0;) {
      if (c == frame_.label) continue;
      const std::string head = frame_.head(c);
      const bool is_label = !list_ && unclaimed.erase(head) > 0;
      Column* role = is_label || square ? nullptr : role_of(frame_, head);
      if (role == nullptr && !is_empty(c) && columns_[c].measurements > columns_[c].numbers && !is_label)
        role = &frame_.value;
      if (role != nullptr) {
        *role = c;
      } else if (is_text(c) && !is_label) {
        frame_.other_text.insert(frame_.other_text.begin(), c);
      } else if (!is_empty(c) || (!head.empty() && c >= frame_.label.value_or(frame_.value.value_or(0)))) {
        frame_.data.insert(frame_.data.begin(), c);
      }
    }
    set_aside_other_numbers(row_labels);
    for (Column* role : {&frame_.value, &frame_.uncertainty}) {
      if (!list_ || *role || frame_.data.empty() || (role == &frame_.uncertainty && !frame_.heads.empty()))
        continue;
      *role = frame_.data.front();
      frame_.data.erase(frame_.data.begin());
    }
    if (!frame_.label && frame_.name) frame_.label = std::exchange(frame_.name, std::nullopt);
  }

  /// Such as "stat" and "syst", between the values and a matrix whose columns bear the rows' labels.
  void set_aside_other_numbers(const std::vector<std::string>& row_labels) {
    Indices& data = frame_.data;
    if (list_ || !frame_.label || !(frame_.value || frame_.uncertainty)) return;
    const auto start = std::find_if(data.begin(), data.end(),
                                    [&](std::size_t c) { return frame_.head(c) == row_labels.front(); });
    if (start == data.end() || static_cast<std::size_t>(data.end() - start) + 1 < row_labels.size()) return;
    const auto is_label = [&](std::size_t c) {
      return std::find(row_labels.begin(), row_labels.end(), frame_.head(c)) != row_labels.end();
    };
    if (std::any_of(data.begin(), start, is_label)) return;
    frame_.other_text.insert(frame_.other_text.end(), data.begin(), start);
    data.erase(data.begin(), start);
  }

  const Grid& grid_;
  std::size_t free_from_;  // the first row that belongs to no earlier table
  bool list_;
  Frame frame_;
  std::vector<Counts> columns_;
  std::size_t first_ = 0;
};

}  // namespace

Quantity Frame::quantity(std::size_t row) const {
  const auto cell = [&](const Column& column) { return column ? at(row, *column) : Grid::kBlank; };
  const auto given = [&](const Column& column) {
    return grid->type(cell(column)) == Type::filler ? "" : grid->spelled(cell(column));
  };
  const std::string key = label ? grid->label(cell(label)) : std::to_string(row + 1);
  if (key.empty()) fail_at(line(row), "the row has no label");
  Quantity result{key, key, grid->label(cell(name)), grid->label(cell(unit)), std::nullopt, line(row)};
  on_line(line(row), [&] {
    if (grid->text(cell(uncertainty)).ends_with('%'))
      fail("the uncertainty {} is relative; give it in the value's unit",
           quote(grid->text(cell(uncertainty))));
    if (given(value).empty()) return;
    const std::string scale = given(power).empty() ? "" : " e" + given(power);
    result.measured = measurement_from_columns(given(value) + scale,
                                               given(uncertainty).empty() ? "" : given(uncertainty) + scale);
  });
  return result;
}

std::vector<Frame> find_frames(const Grid& grid, bool list_of_values) {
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
    for (std::size_t later = r + 1; numbers == 0 && later < std::min(r + 5, grid.rows()); ++later)
      numbers = is_damaged_row(grid, r, later, false) ? 1 : 0;
    const auto cells = grid.row(r);
    const auto texts = static_cast<std::size_t>(std::count_if(
        cells.begin(), cells.end(), [&](Grid::Cell cell) { return grid.type(cell) == Type::text; }));
    // In space-separated text, a sentence with a year in it is no row.
    if (numbers == 0 || (!grid.aligned && texts > 2 && !list_of_values && texts > numbers)) {
      if (!runs.back().rows.empty()) runs.emplace_back();
      continue;
    }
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
    frames.push_back(Framer(grid, std::move(run.rows), std::exchange(free_from, next), list_of_values).run());
  }
  return frames;
}

}  // namespace constaudit
