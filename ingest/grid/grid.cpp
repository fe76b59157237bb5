#include "ingest/grid/grid.hpp"

#include <algorithm>
#include <utility>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kSpareColumns = 16;  // for labels, values, units and notes

std::string_view without_padding(std::string_view text) {
  const auto is_visible_ascii = [](char c) { return c > ' ' && c <= '~'; };
  if (!text.empty() && is_visible_ascii(text.front()) && is_visible_ascii(text.back())) return text;
  text = trim(text);
  while (!text.empty() && static_cast<unsigned char>(text.front()) >= 0x80 &&
         (consume(text, "\u00A0") || consume(text, "\u200B"))) {
    text = trim(text);
  }
  while (text.ends_with("\u00A0")) text = trim(text.substr(0, text.size() - 2));
  return text;
}

bool is_filler(std::string_view text) {
  while (!text.empty()) {
    if (std::u32string_view(U"-−–—.·…*=:+_ |─━═┌┐└┘├┤┬┴┼╞╡╪╒╕╘╛╤╧").find(take_code_point(text)) ==
        std::u32string_view::npos)
      return false;
  }
  return true;
}

/// "1,234" and "12,345,678.9", with `mark` for the comma.
bool has_thousands(std::string_view text, char mark) {
  if (!consume(text, "-")) consume(text, "−");
  const std::size_t first = text.find(mark);
  if (first == 0 || first > 3 || text.front() == '0' ||
      !std::all_of(text.begin(), text.begin() + first, is_digit))
    return false;
  for (text.remove_prefix(first); text.starts_with(mark); text.remove_prefix(4)) {
    if (text.size() < 4 || !std::all_of(text.begin() + 1, text.begin() + 4, is_digit)) return false;
  }
  return text.empty() || text.front() == (mark == ',' ? '.' : ',');
}

/// Without the stars of significance or the footnote mark after a number. A raised digit may be a power, and
/// stays.
std::string_view without_marks(std::string_view text) {
  if (text.empty() || is_digit(text.back())) return text;
  std::string_view rest = text;
  const std::size_t raised = rest.rfind('^');
  if (raised != std::string_view::npos && rest.size() - raised <= 8 &&
      rest.find_first_of("0123456789", raised) == std::string_view::npos)
    rest = rest.substr(0, raised);
  for (std::size_t before = 0; before != rest.size();) {
    before = rest.size();
    for (const std::string_view mark : {"*", "∗", "⋆", "†", "‡", "§", "ᵃ", "ᵇ", "ᶜ", "ᵈ", " "}) {
      if (rest.ends_with(mark)) rest.remove_suffix(mark.size());
    }
  }
  return !rest.empty() && (is_digit(rest.back()) || rest.back() == ')' || rest.back() == '%') ? rest : text;
}

std::string respelled(std::string_view text, bool decimal_comma) {
  text = without_marks(text);
  if (text.ends_with('%')) text = without_padding(text.substr(0, text.size() - 1));
  const char thousands = decimal_comma ? '.' : ',';
  std::string result(text);
  if (has_thousands(text, thousands) && (!decimal_comma || contains(text, ",")))
    std::erase(result, thousands);
  // A comma at the end is punctuation.
  if (decimal_comma && !result.ends_with(',')) std::replace(result.begin(), result.end(), ',', '.');
  return result;
}

}  // namespace

void Grid::add(std::string_view text, std::size_t line) {
  text = without_padding(text);
  const std::size_t width = cells_.size() - starts_.back();
  if (width >= limits::kQuantities + kSpareColumns) {
    if (text.empty()) return;
    on_line(line, [&] { limits::check_quantities(width); });
  }
  cells_.push_back(pool_.intern(text));
}

void Grid::end_row(std::size_t line) {
  const auto start = cells_.begin() + static_cast<std::ptrdiff_t>(starts_.back());
  if (std::all_of(start, cells_.end(), [&](Cell cell) { return is_filler(text(cell)); })) {
    cells_.erase(start, cells_.end());
    in_gap_ = true;
    return;
  }
  while (cells_.back() == kBlank) cells_.pop_back();
  if (rows() > limits::kQuantities * (limits::kQuantities + 1))
    on_line(line, [&] { limits::check_quantities(rows()); });
  gaps_.push_back(std::exchange(in_gap_, false));
  starts_.push_back(cells_.size());
  lines_.push_back(static_cast<std::uint32_t>(line));
}

void Grid::add_comment(std::string_view text) {
  constexpr std::size_t kLongest = 100'000;
  comments_.emplace(rows(), text.substr(0, kLongest));
  in_gap_ = true;
}

std::vector<std::string> Grid::comments(std::size_t first, std::size_t last) const {
  std::vector<std::string> texts;
  for (auto at = comments_.lower_bound(first); at != comments_.end() && at->first <= last; ++at)
    texts.push_back(at->second);
  return texts;
}

void Grid::name_numbered_columns() {
  const auto label_of = [&](std::size_t r, std::size_t number) {
    const Cell cell = r < rows() ? at(r, at(r, 0) == kBlank ? 1 : 0) : kBlank;
    const std::string& label = text(cell);
    return label.starts_with(fmt::format("{}. ", number)) || label.starts_with(fmt::format("({}) ", number))
               ? cell
               : kBlank;
  };
  for (std::size_t head = 0; head < std::min<std::size_t>(rows(), 8); ++head) {
    if (label_of(head + 1, 1) == kBlank || label_of(head + 2, 2) == kBlank) continue;
    std::size_t next = 1;
    for (std::size_t at = starts_[head]; at < starts_[head + 1] && label_of(head + next, next) != kBlank;
         ++at) {
      std::string number = text(cells_[at]);
      std::erase_if(number, [](char c) { return c == '(' || c == ')' || c == '.'; });
      if (number != std::to_string(next)) continue;
      cells_[at] = label_of(head + next, next);
      ++next;
    }
  }
}

std::string Grid::label(Cell cell) const {
  std::string result = squeeze(replace_all(text(cell), "\u00A0", " "));
  // The apostrophe that keeps a spreadsheet from running a label as a formula.
  if (result.size() > 1 && result[0] == '\'' && contains("=+-@#", result.substr(1, 1))) result.erase(0, 1);
  return result;
}

std::string Grid::spelled(Cell cell) const { return respelled(text(cell), decimal_comma_); }

std::size_t Grid::first_line_of(Cell cell) const {
  const auto at = static_cast<std::size_t>(std::find(cells_.begin(), cells_.end(), cell) - cells_.begin());
  const auto row =
      static_cast<std::size_t>(std::upper_bound(starts_.begin(), starts_.end(), at) - starts_.begin()) - 1;
  return row < rows() ? line(row) : 0;
}

std::vector<bool> Grid::cells_outside_prose() const {
  std::vector<bool> is_outside(pool_.size(), aligned);
  const auto is_word = [&](Cell cell) { return !text(cell).empty() && is_letter(text(cell).front()); };
  for (std::size_t r = 0; r < rows() && !aligned; ++r) {
    const auto count = static_cast<std::size_t>(std::count_if(row(r).begin(), row(r).end(), is_word));
    if (count > 1 && 2 * count >= row(r).size()) continue;
    for (const Cell cell : row(r)) is_outside[cell] = true;
  }
  return is_outside;
}

/// Sentences are left out only where they contradict the rest.
void Grid::settle_decimal_mark() {
  try {
    settle_decimal_mark(std::vector<bool>(pool_.size(), true));
  } catch (const Error&) {
    const std::vector<bool> counts = cells_outside_prose();
    bool has_mark = false;
    for (Cell cell = 0; cell < pool_.size(); ++cell)
      has_mark = has_mark || (counts[cell] && text(cell).find_first_of(".,") != std::string::npos &&
                              is_digit(text(cell).back()));
    if (!has_mark) throw;
    settle_decimal_mark(counts);
  }
}

void Grid::settle_decimal_mark(const std::vector<bool>& counts) {
  std::optional<Cell> comma;
  std::optional<Cell> either;
  std::optional<Cell> point;
  for (Cell cell = 0; cell < pool_.size(); ++cell) {
    const std::string& written = text(cell);
    const bool has_comma = contains(written, ",");
    if (!counts[cell] || (!has_comma && (point || !contains(written, ".")))) continue;
    const auto reads_with = [&](bool decimal_comma) {
      try {
        return parse_measurement(respelled(written, decimal_comma)).has_value();
      } catch (const Error& error) {
        fail_at(first_line_of(cell), "{}", error.what());
      }
    };
    const bool with_point = reads_with(false);
    const bool with_comma = has_comma && reads_with(true);
    if (with_point && with_comma) either = cell;
    if (with_point && !with_comma) point = cell;
    if (!with_point && with_comma) comma = cell;
  }
  if (comma && point) {
    fail("line {} has {} with a decimal comma, but line {} has {} with a point; say which is meant with {}",
         first_line_of(*comma), quote(text(*comma)), first_line_of(*point), quote(text(*point)),
         option("decimal"));
  }
  if (either && !comma && !point) {
    fail_at(first_line_of(*either), "the comma in {} may mark decimals or thousands; say {} or {}",
            quote(text(*either)), option("decimal", ","), option("decimal", "."));
  }
  decimal_comma_ = comma.has_value();
}

void Grid::classify(const std::string& decimal_mark) {
  decimal_comma_ = decimal_mark == ",";
  if (decimal_mark.empty()) settle_decimal_mark();
  if (decimal_comma_) reading.emplace_back("decimal commas");
  bool has_marks = false;
  for (Cell cell = 0; cell < pool_.size(); ++cell) {
    Type found = cell == kBlank ? Type::blank : Type::filler;
    if (!is_filler(text(cell))) {
      try {
        const std::string number = spelled(cell);
        found = parse_decimal(number)       ? Type::number
                : parse_measurement(number) ? Type::measurement
                                            : Type::text;
      } catch (const Error& error) {
        fail_at(first_line_of(cell), "{}", error.what());
      }
    }
    has_percent_signs =
        has_percent_signs || (found == Type::number && without_marks(text(cell)).ends_with('%'));
    has_marks = has_marks || (found != Type::text && without_marks(text(cell)).size() != text(cell).size());
    types_.push_back(found);
  }
  if (has_marks) reading.emplace_back("stars and footnote marks after numbers were set aside");
}

}  // namespace constaudit
