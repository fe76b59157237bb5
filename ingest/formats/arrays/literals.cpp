// Matrices as programs spell and print them: Python, NumPy, Mathematica, Julia, MATLAB, R, C and Fortran.

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/arrays/named_arrays.hpp"
#include "ingest/formats/factors.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/hepdata/hepdata.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestContext = 200;
constexpr std::size_t kMostLiteralsOfADataFile = 3;
constexpr std::size_t kLinesAroundData = 5;

struct LiteralRow {
  std::vector<std::string> cells;
  std::size_t line = 0;
};

struct Literal {
  std::vector<LiteralRow> rows;
  std::string_view before;  // the rest of its statement
  std::string_view after;
  std::string fault;
};

bool opens(char c) { return c == '[' || c == '(' || c == '{'; }
bool closes(char c) { return c == ']' || c == ')' || c == '}'; }

/// Without a language's marks of type and precision: 1.5f, 1.5_dp, 1.5`16*^-3.
std::string plain_number(std::string_view token) {
  std::string text = replace_all(token, "*^", "e");
  if (const std::size_t mark = text.find('`'); mark != std::string::npos)
    text.erase(mark, text.find('e', mark) - mark);
  if (const std::size_t kind = text.find('_');
      kind != std::string::npos && kind + 1 < text.size() && !is_digit(text[kind + 1]))
    text.erase(kind);
  if (text.size() > 1 && contains("fFlL", text.substr(text.size() - 1)) && !is_letter(text[text.size() - 2]))
    text.pop_back();
  return text;
}

/// A program's text with its comments, continuation marks and NumPy's wrappers of single numbers blanked out.
std::string without_comments(std::string_view source) {
  std::string text(source);
  const auto blank = [&](std::size_t from, std::size_t to) {
    for (; from < std::min(to, text.size()); ++from) text[from] = text[from] == '\n' ? '\n' : ' ';
  };
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = std::string_view(text).substr(at);
    const bool follows_space = at == 0 || is_blank(text[at - 1]);
    if (rest.starts_with("/*")) blank(at, std::min(text.find("*/", at), text.size()) + 2);
    if (rest[0] == '#' || (follows_space && (rest.starts_with("//") || rest[0] == '%' || rest[0] == '!')))
      blank(at, text.find('\n', at));
    if (rest[0] == '&' || rest.starts_with("\\\n")) blank(at, at + 1);
    for (const std::string_view wrapper : {"np.float16(", "np.float32(", "np.float64("}) {
      if (!rest.starts_with(wrapper) || !contains(rest.substr(0, 64), ")")) continue;
      blank(text.find(')', at), text.find(')', at) + 1);
      blank(at, at + wrapper.size());
    }
  }
  return text;
}

class LiteralScanner {
 public:
  explicit LiteralScanner(std::string_view text) : text_(text) {}

  std::vector<Literal> run() {
    std::vector<Literal> found;
    for (std::size_t at = 0; at < text_.size(); ++at) {
      if (!opens(text_[at])) continue;
      Literal literal;
      const std::size_t end = next_visible(at + 1) < text_.size() && opens(text_[next_visible(at + 1)])
                                  ? nested(at, literal)
                                  : flat(at, literal);
      if (end == 0 || !is_mostly_numbers(literal)) continue;
      literal.before = context_before(at);
      literal.after = text_.substr(end, std::min(text_.find('\n', end) - end, kLongestContext));
      found.push_back(std::move(literal));
      at = end - 1;
    }
    return found;
  }

 private:
  std::size_t next_visible(std::size_t at) const {
    return std::min(text_.find_first_not_of(" \t\n", at), text_.size());
  }
  std::size_t next_bracket(std::size_t at) const {
    return std::min(text_.find_first_of("[](){}", at), text_.size());
  }

  std::size_t line_at(std::size_t at) {
    for (; counted_ < at; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    for (; counted_ > at; --counted_) line_ -= text_[counted_ - 1] == '\n' ? 1 : 0;
    return line_;
  }

  /// Its own line up to it and, if that names nothing, the line before.
  std::string_view context_before(std::size_t at) const {
    std::string_view text = text_.substr(at - std::min(at, kLongestContext), std::min(at, kLongestContext));
    const std::string_view own = text.substr(text.find_last_of("\n;") + 1);
    const std::string_view earlier = trim(text.substr(0, text.size() - own.size()));
    if (contains(own, "=") || !(earlier.ends_with('=') || earlier.ends_with('(') || earlier.ends_with('*') ||
                                earlier.ends_with(':')))
      return own;
    return text.substr(static_cast<std::size_t>(earlier.data() - text.data()) + earlier.find_last_of("\n;") +
                       1);
  }

  LiteralRow row_in(std::size_t from, std::size_t to) {
    const std::string_view text = trim(text_.substr(from, to - from));
    LiteralRow row{{}, line_at(next_visible(from))};
    for (const std::string& token : contains(text, ",") ? split(text, ',') : split(squeeze(text), ' ')) {
      if (!token.empty()) row.cells.push_back(plain_number(token));
    }
    return row;
  }

  /// "[[1, 2], [2, 5]]" in any brackets. Returns where it ends, or 0.
  std::size_t nested(std::size_t at, Literal& literal) {
    for (at = next_visible(at + 1); at < text_.size() && !closes(text_[at]); at = next_visible(at + 1)) {
      if (text_[at] == '.')
        literal.fault = "the array was printed with '...' for some of its entries; print it whole";
      if (text_[at] == ',' || text_[at] == ';' || text_[at] == '.') continue;
      const std::size_t end = next_bracket(at + 1);
      if (!opens(text_[at]) || end == text_.size() || !closes(text_[end])) return 0;
      literal.rows.push_back(row_in(at + 1, end));
      at = end;
    }
    return at < text_.size() && literal.rows.size() > 1 ? at + 1 : 0;
  }

  /// "[1 2; 2 5]", or a list that R's matrix() or Fortran's reshape() makes square.
  std::size_t flat(std::size_t at, Literal& literal) {
    const std::size_t end = next_bracket(at + 1);
    if (end == text_.size() || !closes(text_[end])) return 0;
    const std::string before = lower(replace_all(
        text_.substr(at - std::min<std::size_t>(at, 16), std::min<std::size_t>(at, 16)), " ", ""));
    const bool is_reshaped = text_.substr(end + 1, 10).starts_with(").reshape");
    if (before.ends_with("matrix(c") || before.ends_with("reshape(") || is_reshaped) {
      const std::size_t slash = text_[at + 1] == '/' && end > at + 2 ? 1 : 0;
      const LiteralRow all = row_in(at + 1 + slash, end - slash);
      const auto n = static_cast<std::size_t>(std::lround(std::sqrt(all.cells.size())));
      for (std::size_t r = 0; r < n && n * n == all.cells.size(); ++r)
        literal.rows.push_back({{all.cells.begin() + static_cast<std::ptrdiff_t>(r * n),
                                 all.cells.begin() + static_cast<std::ptrdiff_t>(r * n + n)},
                                all.line});
      return n > 1 && !literal.rows.empty() ? end + 1 : 0;
    }
    for (std::size_t from = at + 1; from < end && text_[at] == '[';) {
      const std::size_t to = std::min(text_.find_first_of(";\n", from), end);
      if (to < end && text_[to] == '\n' && trim(text_.substr(from, to - from)).ends_with(','))
        return 0;  // one long list
      if (LiteralRow row = row_in(from, to); !row.cells.empty()) literal.rows.push_back(std::move(row));
      from = to + 1;
    }
    return literal.rows.size() > 1 && literal.rows.back().cells.size() + literal.rows.front().cells.size() > 2
               ? end + 1
               : 0;
  }

  static bool is_mostly_numbers(Literal& literal) {
    std::size_t cells = 0;
    std::size_t numbers = 0;
    for (const LiteralRow& row : literal.rows) {
      for (const std::string& cell : row.cells) {
        ++cells;
        numbers += cell.find_first_not_of("+-.0123456789eEdD") == std::string::npos &&
                           std::any_of(cell.begin(), cell.end(), is_digit)
                       ? 1
                       : 0;
        if (cell == "...")
          literal.fault = "the array was printed with '...' for some of its entries; print it whole";
      }
    }
    return 2 * numbers >= cells && numbers > 1;
  }

  std::string_view text_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

/// The name that a literal is given: "cov" in "double cov[2][2] =" or "cov <- matrix(".
std::string variable_of(const std::string& statement) {
  std::string_view left = trim(std::string_view(statement).substr(
      0, statement.rfind('=') == std::string::npos ? 0 : statement.rfind('=')));
  while (!left.empty() && closes(left.back()) && left.find_last_of("[(") != std::string_view::npos)
    left = trim(left.substr(0, left.find_last_of("[(")));
  return std::string(left.substr(left.find_last_of(" \t\n(,:") + 1));
}

/// What follows a literal, without the further arguments and the calls that wrap it.
std::string_view after_calls(std::string_view before, std::string_view after) {
  auto depth = std::count(before.begin(), before.end(), '(') - std::count(before.begin(), before.end(), ')');
  if (!trim(after).starts_with(',') && !trim(after).starts_with(')')) return after;
  for (; !after.empty() && (depth > 0 || after.starts_with(".reshape")); after.remove_prefix(1)) {
    if (depth == 0) after.remove_prefix(std::min(after.find('('), after.size() - 1));
    depth += static_cast<int>(after.front() == '(') - static_cast<int>(after.front() == ')');
  }
  return after;
}

Contents read_literals(const Input& input) {
  const std::string text = without_comments(input.text);
  NamedArrays arrays(input.options);
  const std::vector<Literal> literals = LiteralScanner(text).run();
  const std::vector<std::string_view> all = lines_of(text);
  const auto lines = static_cast<std::size_t>(
      std::count_if(all.begin(), all.end(), [](std::string_view line) { return !trim(line).empty(); }));
  for (const Literal& literal : literals) {
    const std::string statement = replace_all(replace_all(literal.before, "<-", "="), ":\n", "=");
    const std::string name = literals.size() > 1 ? variable_of(statement) : "";
    const std::string path =
        literals.size() > 1 && name.empty() ? fmt::format("line {}", literal.rows.front().line) : name;
    Grid grid;
    grid.is_bare = true;
    grid.is_incidental =
        literals.size() > kMostLiteralsOfADataFile || literal.rows.size() * 3 + kLinesAroundData < lines;
    grid.reading.emplace_back("an array in brackets");
    try {
      if (!literal.fault.empty()) throw Error(literal.fault);
      grid.title =
          factor_around(statement, after_calls(statement, literal.after)) + variable_of(statement) + '\n';
    } catch (const Error& error) {
      const std::string reason = fmt::format("line {}: {}", literal.rows.front().line, error.what());
      grid.is_incidental && !is_named_like_matrix(variable_of(statement))
          ? arrays.skip(variable_of(statement), reason)
          : arrays.refuse(path, reason);
      continue;
    }
    for (const LiteralRow& row : literal.rows) {
      for (const std::string& cell : row.cells) grid.add(cell, row.line);
      grid.end_row(row.line);
    }
    if (literal.rows.size() + 2 < lines && contains(text, "="))
      grid.reading.emplace_back("as it is written, whatever the rest of the file does to it");
    arrays.add(path, std::move(grid));
  }
  return arrays.finish();
}

}  // namespace

Format literals_format() {
  return {"array", "an array in brackets", Medium::text,
          [](const Input& input) {
            const bool has_brackets = input.text.find_first_of("[({") != std::string_view::npos;
            return Fit::when(has_brackets && !is_hepdata_yaml(input.text) &&
                                 !LiteralScanner(without_comments(input.text)).run().empty(),
                             Fit::likely, "it has rows of numbers in brackets");
          },
          read_literals};
}

}  // namespace constaudit
