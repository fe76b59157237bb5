#include "ingest/grid/sheets.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "core/base/text.hpp"
#include "ingest/grid/frame/framer.hpp"
#include "ingest/grid/interpret.hpp"
#include "ingest/grid/pairs.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestTitleShown = 200;

/// A size n alone on the first line, and then n² numbers in lines of any length, are laid out as a square.
void fold_sized_entries(Grid& grid) {
  const auto first = grid.rows() > 1 ? grid.row(0) : std::span<const Grid::Cell>();
  if (first.empty() || first.size() > 2 || first.front() != first.back()) return;
  const auto n = static_cast<std::size_t>(std::max(parse_int(grid.text(first.front())).value_or(0), 0));
  std::size_t count = 0;
  bool is_triangle = true;
  for (std::size_t r = 1; r < grid.rows(); ++r) {
    if (count_numbers(grid, r) != grid.row(r).size()) return;
    count += grid.row(r).size();
    is_triangle = is_triangle && grid.row(r).size() == r + 1;
  }
  if (n < 2 || count != n * n || is_triangle) return;
  Grid square;
  count = 0;
  for (std::size_t r = 1; r < grid.rows(); ++r) {
    for (const Grid::Cell cell : grid.row(r)) {
      square.add(grid.spelled(cell), grid.line(r));
      if (++count % n == 0) square.end_row(grid.line(r));
    }
  }
  square.title = grid.title + join(grid.comments(0, grid.rows()), "\n");
  square.reading = grid.reading;
  square.reading.emplace_back("a size, followed by the entries");
  square.is_bare = true;
  square.classify(".");
  grid = std::move(square);
}

/// Numbers that contradict each other on their decimal mark are a fault only in what is shaped like a matrix.
void prepare(Grid& grid, const ReadOptions& options) {
  grid.name_numbered_columns();
  try {
    grid.classify(options.decimal_mark);
  } catch (const Error& error) {
    std::ptrdiff_t balance = 0;
    for (std::size_t r = 0; r < grid.rows(); ++r) {
      for (const Grid::Cell cell : grid.row(r))
        balance += cell == Grid::kBlank                                                         ? 0
                   : grid.text(cell).find_first_not_of("+-.,0123456789eE") == std::string::npos ? 1
                                                                                                : -1;
    }
    if (options.layout != Layout::automatic || options.declares_matrix() ||
        (balance >= 0 && grid.rows() <= 2 * grid.row(grid.rows() / 2).size() + 2))
      throw;
    throw NotATable(error.what());
  }
  if (options.layout == Layout::automatic || options.layout == Layout::matrix) fold_sized_entries(grid);
}

bool is_matrix(const Table& table) { return table.has_matrix() && table.size() > 1; }
bool is_faulty_block(const Table& table) {
  return table.kind == TableKind::block && table.defects.front().severity == Severity::error;
}

/// Whether `next` holds the further rows of a lower triangle that something has interrupted.
bool goes_on(const Frame& frame, const Frame& next) {
  const auto length = [](const Frame& of, std::size_t r) { return count_numbers(*of.grid, of.rows[r]); };
  const std::size_t last = length(frame, frame.rows.size() - 1);
  return frame.grid == next.grid && last == length(frame, 0) + frame.rows.size() - 1 &&
         length(next, 0) > last &&
         length(next, next.rows.size() - 1) == length(next, 0) + next.rows.size() - 1 &&
         length(next, 0) <= last + 2;
}

/// One attempt to read all the frames of a file.
class Pieces {
 public:
  Pieces(const std::vector<Sheet>& sheets, const ReadOptions& options, bool ends_at_gaps)
      : options_(options) {
    for (std::size_t k = 0; k < sheets.size(); ++k) {
      places_[&sheets[k].grid] = {sheets[k].name, sheets.size() == 1 ? ""
                                                  : sheets[k].name.empty()
                                                      ? fmt::format("table {}: ", k + 1)
                                                      : fmt::format("sheet {}: ", quote(sheets[k].name))};
      for (Frame& frame :
           find_frames(sheets[k].grid, {options.layout == Layout::values, options.columns, ends_at_gaps}))
        frames_.push_back(std::move(frame));
    }
    for (std::size_t first = 0; first < frames_.size();) first += read_from(first);
  }

  std::size_t matrices() const {
    return static_cast<std::size_t>(
        std::count_if(contents_.tables.begin(), contents_.tables.end(), is_matrix));
  }
  bool is_flawless() const {
    return contents_.problems.empty() && contents_.notes.empty() &&
           std::none_of(contents_.tables.begin(), contents_.tables.end(), is_faulty_block);
  }

  Contents finish() && {
    if (contents_.tables.empty() && !contents_.problems.empty()) throw Error(contents_.problems.front());
    if (contents_.tables.empty())
      throw NotATable(contents_.notes.empty() ? "there is no table of numbers in it"
                                              : contents_.notes.front());
    if (matrices() > 0) keep_matrices();
    return std::move(contents_);
  }

 private:
  struct Place {
    std::string name;
    std::string prefix;
  };

  std::size_t frames_in_grid(std::size_t k) const {
    return static_cast<std::size_t>(std::count_if(
        frames_.begin(), frames_.end(), [&](const Frame& frame) { return frame.grid == frames_[k].grid; }));
  }

  /// Returns how many frames it took.
  std::size_t read_from(std::size_t first) {
    const Frame& frame = frames_[first];
    const Grid& grid = *frame.grid;
    const auto rest = std::span(frames_).subspan(first);
    const bool is_alone =
        (first == 0 || frames_[first - 1].grid != &grid) && (rest.size() == 1 || rest[1].grid != &grid);
    const bool is_raw = options_.layout == Layout::observations || options_.layout == Layout::shifts;
    const std::size_t count = options_.layout == Layout::values ? frames_in_grid(first)
                                                                : std::max<std::size_t>(count_parts(rest), 1);
    const std::vector<std::string> comments = grid.comments(0, is_alone ? grid.rows() : 0);
    const std::string own_comments =
        is_alone
            ? ""
            : join(grid.comments(std::max<std::size_t>(frame.first_free_row, 1), frame.rows.front()), "\n");
    const std::string heading =
        (is_alone || frame.first_free_row == 0 ? join(comments, "\n") + '\n' : "") + own_comments + '\n';
    const std::string place =
        places_[&grid].prefix + (is_alone ? "" : fmt::format("the numbers from line {}: ", frame.line(0)));
    try {
      if (count == 1 && rest.size() > 1 &&
          (is_raw ? !is_alone : frame.rows.size() > 1 && goes_on(frame, rest[1])))
        fail("they go on at line {}, after a line that is no part of the table", rest[1].line(0));
      Table table = interpret_frames(rest.first(count), grid.title + heading, options_);
      if (!is_alone && is_faulty_block(table)) fail("{}", table.defects.front().message);
      table.title =
          is_alone || count == frames_.size() ? places_[&grid].name : last_line_of(heading + frame.above);
      if (table.title.empty() && frames_.size() > count) table.title = last_line_of(grid.title);
      note_stray_numbers(rest.first(count), rest.size() == count || rest[count].grid != rest[count - 1].grid,
                         table);
      contents_.tables.push_back(std::move(table));
    } catch (const NotATable& error) {
      contents_.notes.push_back(place + error.what());
    } catch (const Error& error) {
      contents_.problems.push_back(place + error.what());
    }
    return count;
  }

  static std::string last_line_of(std::string_view text) {
    text = trim(text);
    text.remove_prefix(text.rfind('\n') + 1);
    text.remove_prefix(std::min(text.find_first_not_of("#!%/ "), text.size()));
    return text.size() > kLongestTitleShown ? "" : squeeze(text);
  }

  /// Names the lines around a table that are mostly numbers, and were not used.
  static void note_stray_numbers(std::span<const Frame> frames, bool is_last, Table& table) {
    std::vector<std::string> lines;
    for (const Frame& frame : frames) {
      const Grid& grid = *frame.grid;
      for (std::size_t r = frame.first_free_row;
           r < (is_last && &frame == &frames.back() ? grid.rows() : frame.rows.front()); ++r) {
        const auto cells = grid.row(r);
        const auto filled = static_cast<std::size_t>(
            std::count_if(cells.begin(), cells.end(), [](Grid::Cell cell) { return cell != Grid::kBlank; }));
        const bool is_used = (r >= frame.rows.front() && r <= frame.rows.back()) ||
                             grid.line(r) == frame.header_line ||
                             (frame.states_size && r + 1 == frame.rows.front()) ||
                             std::count(frame.value_rows.begin(), frame.value_rows.end(), r) > 0;
        if (!is_used && 2 * count_numbers(grid, r) >= filled) lines.push_back(std::to_string(grid.line(r)));
      }
    }
    if (!lines.empty())
      table.reading.push_back(fmt::format("the numbers on line{} {} set aside", lines.size() > 1 ? "s" : "",
                                          list_in_words(lines, 6)));
  }

  /// A list of values beside a matrix gives it its values, if it has all of its labels.
  void keep_matrices() {
    std::vector<Table>& tables = contents_.tables;
    std::vector<bool> is_used(tables.size());
    for (std::size_t m = 0; m < tables.size(); ++m) {
      const std::vector<std::string> keys = tables[m].keys();
      Indices lists = all_indices(tables.size());
      std::erase_if(lists, [&](std::size_t v) {
        return tables[v].kind != TableKind::values ||
               !std::all_of(keys.begin(), keys.end(),
                            [&](const std::string& key) { return tables[v].find(key).has_value(); });
      });
      if (!is_matrix(tables[m]) || lists.size() != 1) continue;
      attach_values(tables[m], tables[lists[0]]);
      tables[m].reading.push_back(fmt::format("with the values listed from line {} ({})",
                                              tables[lists[0]].quantities[0].line,
                                              join(tables[lists[0]].reading, "; ")));
      is_used[lists[0]] = true;
    }
    for (std::size_t k = tables.size(); k-- > 0;) {
      if (is_matrix(tables[k]) || (tables[k].kind == TableKind::block && !is_faulty_block(tables[k])))
        continue;
      if (is_faulty_block(tables[k]))
        contents_.problems.push_back(
            fmt::format("line {}: {}", tables[k].quantities[0].line, tables[k].defects.front().message));
      else if (!is_used[k])
        contents_.notes.push_back(
            fmt::format("the table at line {} is no matrix, and was skipped", tables[k].quantities[0].line));
      tables.erase(tables.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }

  const ReadOptions& options_;
  std::map<const Grid*, Place> places_;
  std::vector<Frame> frames_;
  Contents contents_;
};

}  // namespace

std::vector<Sheet> unnamed(std::vector<Grid> grids) {
  std::vector<Sheet> sheets;
  sheets.reserve(grids.size());
  for (Grid& grid : grids) sheets.push_back({"", std::move(grid)});
  return sheets;
}

std::vector<Sheet> unnamed(Grid grid) {
  std::vector<Sheet> sheets;
  sheets.push_back({"", std::move(grid)});
  return sheets;
}

Columns grid_columns(Grid& grid, const ReadOptions& options) {
  grid.classify(options.decimal_mark);
  const std::vector<Frame> frames = find_frames(grid, Framing{});
  if (frames.size() != 1) fail("there must be one table of numbers in it, but there are {}", frames.size());
  return columns_of(frames.front());
}

Contents read_grids(std::vector<Sheet> sheets, const ReadOptions& options) {
  if (sheets.size() == 1 && sheets.front().grid.rows() == 0) throw NotATable("it is empty");
  std::vector<std::string> unreadable;
  std::vector<std::string> skipped;
  for (std::size_t k = 0; k < sheets.size(); ++k) {
    try {
      prepare(sheets[k].grid, options);
    } catch (const Error& error) {
      if (sheets.size() == 1) throw;
      auto& reasons = dynamic_cast<const NotATable*>(&error) != nullptr ? skipped : unreadable;
      reasons.push_back(fmt::format("table {}: {}", k + 1, error.what()));
      sheets[k].grid = Grid();
    }
  }
  // A blank line inside a table is harmless, so it parts tables only if that leaves nothing but whole ones.
  const auto read = [&] {
    Pieces whole(sheets, options, false);
    if (whole.is_flawless() || options.layout == Layout::values) return std::move(whole).finish();
    Pieces parted(sheets, options, true);
    return std::move(parted.is_flawless() && parted.matrices() > std::max<std::size_t>(whole.matrices(), 1)
                         ? parted
                         : whole)
        .finish();
  };
  Contents contents = read();
  contents.problems.insert(contents.problems.end(), unreadable.begin(), unreadable.end());
  contents.notes.insert(contents.notes.end(), skipped.begin(), skipped.end());
  return contents;
}

}  // namespace constaudit
