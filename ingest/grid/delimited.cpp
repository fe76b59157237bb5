#include "ingest/grid/delimited.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/grid/printouts.hpp"
#include "ingest/grid/sheets.hpp"

namespace constaudit {
namespace {

constexpr char kAnySpace = ' ';
constexpr char kWideSpace = '\f';  // two or more, so that a cell may hold single ones

bool is_comment(std::string_view line, char delimiter) {
  line = line.substr(std::min(line.find_first_not_of(' '), line.size()));
  if (line.size() > 1 && line[1] == delimiter && delimiter != kAnySpace) return false;  // a column headed "#"
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.starts_with(error)) return false;  // a spreadsheet's failed cell
  }
  return line.starts_with('#') || line.starts_with("//") || line.starts_with("% ") ||
         line.starts_with("! ") || line == "!" || line == "%";
}

/// A bar that stands alone is a rule between columns; one that touches a label, as in |V|, is part of it.
std::string blank_out_bars(std::string_view ruled) {
  std::string text = replace_all(ruled, "│", " | ");
  for (std::size_t at = text.find('|'); at != std::string::npos; at = text.find('|', at + 1)) {
    if ((at == 0 || is_blank(text[at - 1])) && (at + 1 == text.size() || is_blank(text[at + 1])))
      text[at] = ' ';
  }
  return text;
}

class Splitter {
 public:
  Splitter(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  Grid run() {
    grid_.aligned = !is_spaced();
    std::string without_rules;
    if (is_spaced() && (contains(rest_, "|") || contains(rest_, "│")))
      rest_ = without_rules = blank_out_bars(rest_);
    for (; !rest_.empty(); ++line_) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      if (is_comment(line, delimiter_)) {
        grid_.add_comment(line);
        rest_.remove_prefix(line.size());
      } else {
        take_row();
      }
      consume(rest_, "\n");
    }
    return std::move(grid_);
  }

 private:
  bool is_spaced() const { return delimiter_ == kAnySpace || delimiter_ == kWideSpace; }
  bool at_row_end() const { return rest_.empty() || rest_.front() == '\n'; }

  bool is_delimiter(std::size_t at) const {
    const char c = rest_[at];
    if (!is_spaced()) return c == delimiter_ && (c != '|' || at == 0 || rest_[at - 1] != '\\');
    return c == '\t' ||
           (c == ' ' && (delimiter_ == kAnySpace || at + 1 == rest_.size() || is_blank(rest_[at + 1])));
  }

  void skip_spaces() {
    while (!rest_.empty() && (rest_.front() == ' ' || (is_spaced() && rest_.front() == '\t')))
      rest_.remove_prefix(1);
  }

  void take_row() {
    const std::size_t first_line = line_;
    for (skip_spaces(); !at_row_end(); skip_spaces()) {
      if (rest_.front() == '"') {
        grid_.add(take_quoted(), first_line);
      } else if (delimiter_ == '|') {
        grid_.add(without_markdown(take_plain()), first_line);
      } else {
        grid_.add(take_plain(), first_line);
      }
      if (!at_row_end()) rest_.remove_prefix(1);
    }
    grid_.end_row(first_line);
  }

  std::string_view take_plain() {
    std::size_t end = 0;
    // Most characters can end no cell, and this first loop passes them with the fewest tests.
    while (end < rest_.size() && rest_[end] > ' ' && rest_[end] != delimiter_) ++end;
    while (end < rest_.size() && rest_[end] != '\n' && !is_delimiter(end)) ++end;
    const std::string_view cell = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return cell;
  }

  std::string take_quoted() {
    const std::size_t opened = line_;
    std::string cell;
    while (consume(rest_, "\"")) {
      const std::size_t end = rest_.find('"');
      if (end == std::string_view::npos) fail_at(opened, "a quotation mark is never closed");
      cell.append(rest_.substr(0, end));
      rest_.remove_prefix(end + 1);
      if (rest_.starts_with('"')) cell += '"';
    }
    line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
    return cell.append(take_plain());
  }

  static std::string without_markdown(std::string_view cell) {
    cell = trim(cell);
    const auto wraps = [&](char mark) {
      return cell.size() > 2 && cell.front() == mark && cell.back() == mark;
    };
    while (wraps('*') || wraps('_') || wraps('`') || wraps('$')) cell = cell.substr(1, cell.size() - 2);
    return replace_all(cell, "\\|", "|");
  }

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
  Grid grid_;
};

struct Regularity {
  double digits = 0;    // in numbers, on rows that are at least a fifth numbers
  bool regular = true;  // the count of numbers changes evenly from row to row
};

Regularity measure(std::string_view sample, char delimiter) {
  Regularity fit;
  Grid grid;
  try {
    grid = Splitter(sample, delimiter).run();
    grid.classify(",");  // which takes a decimal point too
  } catch (const Error&) {
    return {0.5, false};  // the reading proper will say what is wrong
  }
  std::vector<long> counts;
  for (std::size_t r = 0; r < grid.rows(); ++r) {
    long numbers = 0;
    long filled = 0;
    long digits = 0;
    for (const Grid::Cell cell : grid.row(r)) {
      filled += cell == Grid::kBlank ? 0 : 1;
      if (grid.type(cell) != Grid::Type::number && grid.type(cell) != Grid::Type::measurement) continue;
      ++numbers;
      digits += std::count_if(grid.text(cell).begin(), grid.text(cell).end(), is_digit);
    }
    if (numbers == 0 || 5 * numbers < filled) continue;
    fit.digits += static_cast<double>(digits);
    counts.push_back(numbers);
  }
  for (std::size_t k = 1; k < counts.size(); ++k) {
    const long step = counts[k] - counts[k - 1];
    fit.regular = fit.regular && step == counts[1] - counts[0] && std::abs(step) <= 1;
  }
  fit.regular = fit.regular && !counts.empty() &&
                *std::max_element(counts.begin(), counts.end()) <= static_cast<long>(counts.size()) + 2;
  return fit;
}

char choose_delimiter(std::string_view text) {
  constexpr std::size_t kSampleBytes = 30'000;
  // Whole lines only, but at least two: a wide table's first line may be all labels.
  const std::size_t second_end = text.find('\n', text.find('\n') + 1);
  const std::string_view sample =
      text.substr(0, std::min(text.find('\n', std::max(kSampleBytes, second_end)), 16 * kSampleBytes));
  char best = kAnySpace;
  double most = 0;
  for (const char candidate : {'\t', ';', ',', '|'}) {
    if (sample.find(candidate) == std::string_view::npos) continue;
    const double digits = measure(sample, candidate).digits + 0.1;
    if (digits <= most) continue;
    most = digits;
    best = candidate;
  }
  // Spaces also find the numbers in titles and labels, so they must do clearly better.
  const Regularity any = measure(sample, kAnySpace);
  const bool bars_are_rules = best == '|' && any.digits > most && any.regular &&
                              !measure(sample, '|').regular;  // they part only the labels from the numbers
  if (best != kAnySpace && 0.7 * any.digits <= most && !bars_are_rules) return best;
  const Regularity wide = measure(sample, kWideSpace);
  return wide.regular && wide.digits >= 0.7 * any.digits && (!any.regular || wide.digits >= any.digits) &&
                 contains(sample, "  ")
             ? kWideSpace
             : kAnySpace;
}

/// Broken JSON or YAML can look like rows of numbers, but not the right ones.
bool is_structured(std::string_view text) {
  text = trim(text);
  if (text.starts_with('{') || text.starts_with("[[")) return true;
  for (const std::string_view mark : {"dependent_variables:", ": [[", "- [", "= [", "(["}) {
    for (std::size_t at = text.find(mark); at != std::string_view::npos;
         at = text.find(mark, text.find('\n', at))) {
      if (!is_comment(text.substr(text.rfind('\n', at) + 1), kAnySpace)) return true;
    }
  }
  return false;
}

char named_delimiter(const std::string& name) {
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return kAnySpace;
  if (name == "spaces") return kWideSpace;
  if (name.size() != 1 || name == "\n" || name == "\"")
    fail("the delimiter must be one character, 'tab', 'space' or 'spaces', not {}", quote(name));
  return name.front();
}

}  // namespace

Grid split_text(std::string_view text, const std::string& delimiter) {
  char chosen = 0;
  if (text.starts_with("sep=") && text.size() > 5 && text[5] == '\n') {  // Excel's own hint
    chosen = named_delimiter(std::string(text.substr(4, 1)));
    text.remove_prefix(5);
  }
  if (!delimiter.empty()) chosen = named_delimiter(delimiter);
  const std::optional<Unwrapped> unwrapped = chosen == 0 ? unwrap_printouts(text) : std::nullopt;
  if (unwrapped) text = unwrapped->text;
  if (chosen == 0) chosen = choose_delimiter(text);
  Grid grid = Splitter(text, chosen).run();
  const bool spaced = chosen == kAnySpace || chosen == kWideSpace;
  grid.reading.push_back(fmt::format("text separated by {}", spaced           ? "spaces"
                                                             : chosen == '\t' ? "tabs"
                                                                              : fmt::format("'{}'", chosen)));
  if (unwrapped)
    grid.reading.insert(grid.reading.end(), unwrapped->reading.begin(), unwrapped->reading.end());
  return grid;
}

Format delimited_format() {
  return {"text", "text in columns", Medium::text,
          [](const Input& input) {
            return Fit::when(!is_structured(input.text), Fit::possible, "nothing else fits");
          },
          [](const Input& input) {
            return read_grids(unnamed(split_text(input.text, input.options.delimiter)), input.options);
          }};
}

}  // namespace constaudit
