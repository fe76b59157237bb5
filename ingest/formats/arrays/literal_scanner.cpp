#include "ingest/formats/arrays/literal_scanner.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestContext = 200;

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

/// How much of a line is the prompt of Python, IPython, R, Julia or MATLAB. A line that goes on with a
/// statement has its prompt only after one that had a prompt too, as NumPy prints "..." for other ends.
std::size_t length_of_prompt(std::string_view line, bool follows_prompt) {
  std::string_view rest = line;
  if (consume(rest, "In [") || consume(rest, "Out[")) {
    const std::size_t end = rest.find_first_not_of("0123456789");
    return end != std::string_view::npos && rest.substr(end).starts_with("]:")
               ? line.size() - rest.size() + end + 2
               : 0;
  }
  if (follows_prompt && trim(line).starts_with("...:")) return line.find(':') + 1;
  const bool has_prompt = consume(rest, ">>> ") || consume(rest, ">> ") || consume(rest, "> ") ||
                          consume(rest, "julia> ") ||
                          (follows_prompt && (consume(rest, "... ") || consume(rest, "+ ")));
  return has_prompt ? line.size() - rest.size() : 0;
}

std::string without_prompts(std::string_view source) {
  std::string text(source);
  std::size_t length = 0;
  for (std::string_view rest = source; !rest.empty();) {
    const std::size_t start = source.size() - rest.size();
    length = length_of_prompt(take_line(rest), length > 0);
    text.replace(start, length, length, ' ');
  }
  return text;
}

class LiteralScanner {
 public:
  explicit LiteralScanner(std::string_view text) : text_(text) {}

  std::vector<ArrayLiteral> run() {
    std::vector<Span> open;  // the brackets that the text is in
    for (std::size_t at = 0; at < text_.size(); ++at) {
      if (closes(text_[at]) && !open.empty()) {
        close_list({open.back().start, at + 1, open.back().first_literal});
        open.pop_back();
      }
      if (!opens(text_[at])) continue;
      ArrayLiteral literal;
      const std::size_t end = next_visible(at + 1) < text_.size() && opens(text_[next_visible(at + 1)])
                                  ? nested(at, literal)
                                  : flat(at, literal);
      if (end == 0 || !is_mostly_numbers(literal)) {
        if (open.size() == limits::kNesting) open.erase(open.begin());
        open.push_back({at, 0, found_.size()});
        continue;
      }
      items_.push_back({at, end, found_.size()});
      found_.push_back(std::move(literal));
      at = end - 1;
    }
    give_contexts(0, 0, text_.size());
    return std::move(found_);
  }

 private:
  /// A matrix, or a list of them.
  struct Span {
    std::size_t start;
    std::size_t end;
    std::size_t first_literal;
  };

  /// Brackets around several matrices make one item of them, unless they hold statements, as in C or R.
  void close_list(const Span& list) {
    std::size_t first = items_.size();
    while (first > 0 && items_[first - 1].start > list.start) --first;
    if (items_.size() - first < 2) return;
    for (std::size_t k = first + 1; k < items_.size(); ++k) {
      const std::string_view gap = text_.substr(items_[k - 1].end, items_[k].start - items_[k - 1].end);
      if (contains(gap, ";") || contains(gap, "<-") || (text_[list.start] == '{' && contains(gap, "=")))
        return;
    }
    give_contexts(first, list.start + 1, list.end - 1);
    for (std::size_t k = list.first_literal; k < found_.size(); ++k)
      found_[k].place_in_list = k - list.first_literal + 1;
    items_.resize(first);
    items_.push_back(list);
  }

  /// To the matrices of each item from `first` on. No context reaches into a neighbour, or out of the list.
  void give_contexts(std::size_t first, std::size_t from, std::size_t to) {
    for (std::size_t k = first; k < items_.size(); ++k) {
      const Span& item = items_[k];
      const bool is_last = k + 1 == items_.size();
      const std::size_t limit = std::min(
          {is_last ? to : items_[k + 1].start, text_.find('\n', item.end), item.end + kLongestContext});
      const LiteralContext context{context_before(k == first ? from : items_[k - 1].end, item.start),
                                   text_.substr(item.end, limit - item.end)};
      for (std::size_t literal = item.first_literal;
           literal < (is_last ? found_.size() : items_[k + 1].first_literal); ++literal)
        found_[literal].contexts.push_back(context);
    }
  }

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
  std::string_view context_before(std::size_t from, std::size_t at) const {
    const std::size_t length = std::min(at - from, kLongestContext);
    const std::string_view text = text_.substr(at - length, length);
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
  std::size_t nested(std::size_t at, ArrayLiteral& literal) {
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

  /// What parts the rows between one pair of brackets: in MATLAB and Julia, in SAS, and in Stata.
  static std::string_view ends_of_rows(char bracket, std::string_view inside) {
    if (bracket == '[') return ";\n";
    if (bracket == '(') return contains(inside, " \\ ") ? "\\" : "";
    const std::size_t comma = inside.find(',');
    return comma != std::string_view::npos && !contains(inside, ";") &&
                   words(inside.substr(0, comma)).size() > 1
               ? ","
               : "";
  }

  /// "[1 2; 2 5]", or a list that R's matrix() or Fortran's reshape() makes square.
  std::size_t flat(std::size_t at, ArrayLiteral& literal) {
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
    const std::string_view row_ends = ends_of_rows(text_[at], text_.substr(at + 1, end - at - 1));
    for (std::size_t from = at + 1; from < end && !row_ends.empty();) {
      const std::size_t to =
          from + std::min(text_.substr(from, end - from).find_first_of(row_ends), end - from);
      if (to < end && text_[to] == '\n' && trim(text_.substr(from, to - from)).ends_with(','))
        return 0;  // one long list
      if (LiteralRow row = row_in(from, to); !row.cells.empty()) literal.rows.push_back(std::move(row));
      from = to + 1;
    }
    return literal.rows.size() > 1 && literal.rows.back().cells.size() + literal.rows.front().cells.size() > 2
               ? end + 1
               : 0;
  }

  static bool is_mostly_numbers(ArrayLiteral& literal) {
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
  std::vector<ArrayLiteral> found_;
  std::vector<Span> items_;  // those that are not yet known to be in a list
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

std::string without_comments(std::string_view source) {
  std::string text = without_prompts(source);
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

std::vector<ArrayLiteral> find_array_literals(std::string_view text) { return LiteralScanner(text).run(); }

}  // namespace constaudit
