#include "ingest/formats/reports/value_rows.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// An exact value has at least so many digits, which sets it apart from exponents and conditions.
constexpr std::ptrdiff_t kLeastExactDigits = 6;
/// pdftotext puts an exponent on another line within so many columns of its ten.
constexpr std::size_t kExponentDrift = 8;
/// Each exponent that it moves may break a row once more.
constexpr std::size_t kMostLinesInARow = 4;

/// The line with one byte to a column: '*' for times, '~' for an ellipsis, and '?' for other symbols.
std::string in_columns(const ReportLine& line) {
  std::string columns(line.indent, ' ');
  for (std::string_view rest = line.text; !rest.empty();) {
    const char32_t sign = take_code_point(rest);
    if (sign == U'×' || sign == U'⫻' || sign == U'\x02') {
      columns += '*';
    } else if (sign == U'…') {
      columns += '~';
    } else {
      columns += sign >= U' ' && sign <= U'~' ? static_cast<char>(sign) : '?';
    }
  }
  return columns;
}

std::size_t digits_from(std::string_view text, std::size_t at) {
  return std::min(text.find_first_not_of("0123456789", at), text.size()) - std::min(at, text.size());
}

/// Removes `sign` and the one space that may precede it.
bool consume_spaced(std::string_view& text, std::string_view sign) {
  return consume(text, sign) || consume(text, " " + std::string(sign));
}

/// A value without its sign and its power of ten: "1 838.281 9660(39)", "376.730 313 461 . . .".
struct Digits {
  std::size_t start = 0;
  std::size_t end = 0;
  std::string number;
  bool is_exact = true;
  bool is_cut = false;
};

std::optional<Digits> digits_at(std::string_view line, std::size_t start) {
  std::size_t end = start + digits_from(line, start);
  const auto follows = [&](char mark) {
    return end < line.size() && line[end] == mark ? digits_from(line, end + 1) : 0;
  };
  while (follows(' ') == 3) end += 4;
  // 2002 prints one value with a space after its point.
  const bool has_point =
      follows('.') > 0 || (line.substr(end).starts_with(". ") && digits_from(line, end + 2) == 3);
  if (has_point) end += 1 + follows('.');
  while (has_point && follows(' ') > 0) end += 1 + follows(' ');
  const auto number_to = [&](std::size_t last) {
    return replace_all(line.substr(start, last - start), ". ", ".");
  };
  Digits digits{start, end, number_to(end)};
  if (const std::size_t close = end + 1 + follows('('); has_point && follows('(') > 0) {
    if (!line.substr(close).starts_with(')')) return std::nullopt;
    return Digits{start, close + 1, number_to(close + 1), false};
  }
  std::string_view rest = line.substr(end);
  digits.is_cut = consume_spaced(rest, "~") || consume_spaced(rest, ". . .") || consume_spaced(rest, "...");
  digits.end = line.size() - rest.size();
  if (!has_point && line[start] == '0') return std::nullopt;  // the number of the article
  if (std::count_if(digits.number.begin(), digits.number.end(), is_digit) < kLeastExactDigits)
    return std::nullopt;
  return digits;
}

std::vector<Digits> all_digits(std::string_view line) {
  std::vector<Digits> found;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (!is_digit(line[at])) continue;
    if (auto digits = digits_at(line, at)) found.push_back(std::move(*digits));
    at = !found.empty() && found.back().start == at ? found.back().end : at + digits_from(line, at);
  }
  return found;
}

/// Where a value's cell starts: before its minus and its equals sign, which one space may follow.
std::size_t cell_start(std::string_view line, const Digits& digits) {
  std::string_view before = line.substr(0, digits.start);
  for (const std::string_view sign : {"-", "- ", "=", "= "}) {
    if (before.ends_with(sign)) before.remove_suffix(sign.size());
  }
  return before.size();
}

/// The lines of one table on one page.
class TableText {
 public:
  explicit TableText(std::span<const ReportLine> lines) : lines_(lines) {
    for (const ReportLine& line : lines) text_.push_back(in_columns(line));
  }

  std::vector<ValueRow> rows() const {
    std::vector<ValueRow> found;
    std::vector<std::string> between;
    std::size_t column = SIZE_MAX;
    for (std::size_t k = 0; k < text_.size(); ++k) {
      const std::optional<Digits> digits = value_in(k);
      std::optional<ValueRow> row = digits ? row_at(k, *digits) : illegible_row_at(k);
      if (!row) {
        // A lone letter is the mark of a footnote.
        if (const std::string cell = first_cell(k, column); letters_of(cell).size() > 1)
          between.push_back(cell);
        continue;
      }
      if (digits) column = cell_start(text_[k], *digits);
      if (!found.empty()) found.back().below = between;
      row->above = std::exchange(between, {});
      row->beside = first_cell(k, column);
      found.push_back(std::move(*row));
    }
    if (!found.empty()) found.back().below = between;
    return found;
  }

  std::vector<ValueRow> cells() const {
    std::vector<ValueRow> found;
    std::string converted;
    for (std::size_t k = 0; k < text_.size(); ++k) {
      const std::string_view line = text_[k];
      if (const std::size_t at = line.find("(1 "); at != std::string_view::npos)
        converted = letters_of(line.substr(at, line.find(')', at) - at));
      if (converted.empty()) continue;
      for (const Digits& digits : all_digits(line)) {
        std::string_view rest;
        ValueRow& cell = found.emplace_back(value_at(k, digits, rest));
        rest = trim(rest);
        cell.unit = letters_of(rest.substr(0, rest.starts_with("E h") ? 3 : rest.find(' ')));
        cell.beside = converted;
      }
    }
    return found;
  }

 private:
  std::string first_cell(std::size_t k, std::size_t before_column) const {
    const std::string& text = lines_[k].text;
    return lines_[k].indent < before_column ? text.substr(0, text.find("  ")) : "";
  }

  bool starts_a_cell(std::size_t k, const Digits& digits) const {
    // One further character is allowed for, as it may be a sign that is garbled in a new way.
    const std::string_view before = std::string_view(text_[k]).substr(0, cell_start(text_[k], digits));
    return before.ends_with("  ") || before.ends_with("  ?");
  }

  /// The last on its line, as a formula in the first column may hold a number too.
  std::optional<Digits> value_in(std::size_t k) const {
    const std::vector<Digits> all = all_digits(text_[k]);
    if (all.empty() || (all.back().is_exact && !starts_a_cell(k, all.back()))) return std::nullopt;
    return all.back();
  }

  /// Nothing for a number in the prose.
  std::optional<ValueRow> row_at(std::size_t k, const Digits& digits) const {
    std::string_view rest;
    ValueRow row = value_at(k, digits, rest);
    std::string tail(rest);
    for (std::size_t next = k + 1; !ends_a_row(tail); ++next) {
      if (next == std::min(k + kMostLinesInARow, text_.size()) || value_in(next)) {
        row.measured.reset();
        return starts_a_cell(k, digits) && !digits.is_exact ? std::optional(row) : std::nullopt;
      }
      if (lines_[next].indent >= digits.start) tail += "  " + std::string(trim(text_[next]));
    }
    // The mark of a footnote may follow a unit in brackets, and 2018 garbles the closing one as a times.
    row.unit = letters_of(tail.substr(0, std::min(lower(tail).find("exact"), tail.find_first_of("]*"))));
    return row;
  }

  /// A row whose value is in no form that we know. Its name must not be taken for the next row's.
  std::optional<ValueRow> illegible_row_at(std::size_t k) const {
    const std::string_view line = text_[k];
    if (!ends_a_row(line)) return std::nullopt;
    for (std::size_t at = line.find('(', 1); at != std::string_view::npos; at = line.find('(', at + 1)) {
      const std::size_t close = at + 1 + digits_from(line, at + 1);
      if (!is_digit(line[at - 1]) || close == at + 1 || !line.substr(close).starts_with(')')) continue;
      const std::size_t gap = line.rfind("  ", at);
      const std::size_t start = gap == std::string_view::npos ? 0 : gap + 2;
      return ValueRow{&lines_[k], std::string(line.substr(start, close + 1 - start)), std::nullopt, ""};
    }
    return std::nullopt;
  }

  /// Whether it ends as a relative uncertainty does, or with the word for none.
  static bool ends_a_row(std::string_view tail) {
    std::string end = lower(tail);
    std::erase_if(end, [](char c) { return c == ' ' || c == ')'; });
    while (!end.empty() && is_digit(end.back())) end.pop_back();
    return end.ends_with("exact") || end.ends_with("*10-") || end.ends_with("*");
  }

  /// Leaves in `rest` what follows the value and its power of ten.
  ValueRow value_at(std::size_t k, const Digits& digits, std::string_view& rest) const {
    const std::string_view line = text_[k];
    const std::size_t start = cell_start(line, digits);
    const bool is_negative = contains(line.substr(start, digits.start - start), "-");
    const bool has_legible_sign = start == 0 || start < digits.start || line[start - 1] == ' ';
    ValueRow row{&lines_[k], (is_negative ? "-" : "") + digits.number, std::nullopt, ""};
    rest = line.substr(digits.end);
    const std::optional<int> power = take_power(k, rest);
    if (!power || !has_legible_sign) return row;
    row.measured = parse_measurement(row.digits + (digits.is_cut ? "..." : "") +
                                     (*power == 0 ? "" : fmt::format(" e{}", *power)) +
                                     (digits.is_exact ? " (exact)" : ""));
    return row;
  }

  /// Zero if there is none, and nothing if it cannot be told.
  std::optional<int> take_power(std::size_t k, std::string_view& rest) const {
    if (!consume_spaced(rest, "*")) {
      const bool is_garbled = rest.starts_with('?') || rest.starts_with(" ?") || rest.starts_with(" 10");
      return is_garbled ? std::nullopt : std::optional(0);
    }
    if (!consume_spaced(rest, "10")) return std::nullopt;
    const std::size_t column = text_[k].size() - rest.size();
    const std::vector<std::string_view> next = words(rest);
    if (const auto power = next.empty() ? std::nullopt : parse_int(next.front())) {
      rest.remove_prefix(rest.find(next.front()) + next.front().size());
      return power;
    }
    return rest.empty() || rest.starts_with(' ') ? moved_exponent(k, column) : std::nullopt;
  }

  /// The one integer near `column` on a line of superscripts, above or below.
  std::optional<int> moved_exponent(std::size_t k, std::size_t column) const {
    std::vector<int> near;
    // A row's name may stand between its exponent and its value.
    const std::size_t above = k > 1 && !value_in(k - 1) && !letters_of(text_[k - 1]).empty() ? k - 2 : k - 1;
    for (const std::size_t other : {above, k + 1}) {
      if (other >= text_.size() || !letters_of(text_[other]).empty()) continue;
      for (const std::string_view word : words(text_[other])) {
        const auto at = static_cast<std::size_t>(word.data() - text_[other].data());
        if (const auto power = parse_int(word);
            power && std::max(at, column) - std::min(at, column) <= kExponentDrift)
          near.push_back(*power);
      }
    }
    return near.size() == 1 ? std::optional(near.front()) : std::nullopt;
  }

  std::span<const ReportLine> lines_;
  std::vector<std::string> text_;
};

}  // namespace

std::string letters_of(std::string_view text) {
  std::string letters;
  std::copy_if(text.begin(), text.end(), std::back_inserter(letters), is_letter);
  return letters;
}

std::vector<ValueRow> value_rows(std::span<const ReportLine> lines) { return TableText(lines).rows(); }

std::vector<ValueRow> energy_cells(std::span<const ReportLine> lines) { return TableText(lines).cells(); }

}  // namespace constaudit
