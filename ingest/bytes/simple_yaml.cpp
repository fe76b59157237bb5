#include "ingest/bytes/simple_yaml.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr int kDeepest = 16;
constexpr std::size_t kLongestKey = 100;

struct NotSimple {};

void require(bool is_simple) {
  if (!is_simple) throw NotSimple{};
}

bool is_of_a_word(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

/// Each method starts at a character that is no blank. One that reads whole lines ends at the first such
/// character of the next line.
class SimpleYaml {
 public:
  explicit SimpleYaml(std::string_view text) : text_(text) {}

  Tree parse() {
    skip_empty_lines();
    block(0);
    require(is_at_end());
    return std::move(tree_);
  }

 private:
  bool is_at_end() const { return at_ == text_.size(); }
  /// The text ends as a line does.
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\n'; }
  std::ptrdiff_t column() const { return is_at_end() ? -1 : static_cast<std::ptrdiff_t>(at_ - line_start_); }
  bool is_at_dash() const { return peek() == '-' && peek(1) == ' '; }

  void skip_blanks() {
    while (peek() == ' ') ++at_;
  }

  void skip_empty_lines() {
    for (skip_blanks(); !is_at_end() && peek() == '\n'; skip_blanks()) {
      line_start_ = ++at_;
      ++line_;
    }
  }

  /// Moves past the character and the blanks after it, if it is next.
  bool take(char c) {
    if (peek() != c) return false;
    ++at_;
    skip_blanks();
    return true;
  }

  /// Of the word before ": ", or before a colon that ends the line; 0 if there is none.
  std::size_t length_of_key() const {
    std::size_t length = 0;
    while (is_of_a_word(peek(length))) ++length;
    const bool is_key = peek(length) == ':' && (peek(length + 1) == ' ' || peek(length + 1) == '\n');
    return is_key ? length : 0;
  }

  void key() {
    const std::size_t length = length_of_key();
    require(length > 0 && length <= kLongestKey);
    tree_.add(unless_null(text_.substr(at_, length)), line_);
    at_ += length;
    take(':');
  }

  /// A list or a map whose items stand below each other.
  void block(int depth) {
    require(depth < kDeepest);
    const std::ptrdiff_t indent = column();
    const bool is_list = is_at_dash();
    tree_.open(!is_list, line_);
    // A list may stand at the indent of its own key, and then ends at the next key.
    do {
      if (is_list) {
        list_item(depth + 1);
      } else {
        map_item(indent, depth + 1);
      }
    } while (column() == indent && (!is_list || is_at_dash()));
    require(column() <= indent);
    tree_.close();
  }

  void list_item(int depth) {
    take('-');
    if (is_at_dash() || length_of_key() > 0) return block(depth);
    rest_of_line(depth);
  }

  void map_item(std::ptrdiff_t indent, int depth) {
    key();
    if (peek() != '\n') return rest_of_line(depth);
    skip_empty_lines();
    require(column() > indent || (column() == indent && is_at_dash()));
    block(depth);
  }

  void rest_of_line(int depth) {
    value(depth, false);
    require(peek() == '\n');
    skip_empty_lines();
  }

  void value(int depth, bool is_in_brackets) {
    if (peek() == '{' || peek() == '[') return brackets(depth);
    if (peek() == '\'' || peek() == '"') return quoted();
    plain(is_in_brackets);
  }

  void brackets(int depth) {
    require(depth < kDeepest);
    const bool is_map = peek() == '{';
    const char closing = is_map ? '}' : ']';
    tree_.open(is_map, line_);
    take(peek());
    if (!take(closing)) {
      do {
        if (is_map) key();
        value(depth + 1, true);
      } while (take(','));
      require(take(closing));
    }
    tree_.close();
  }

  /// With no escapes. In 'it''s', the caller finds a second value where it expects none.
  void quoted() {
    const char quote = peek();
    const std::size_t start = ++at_;
    for (; peek() != quote; ++at_) require(peek() != '\n' && (quote == '\'' || peek() != '\\'));
    tree_.add(text_.substr(start, at_ - start), line_);
    take(quote);
  }

  void plain(bool is_in_brackets) {
    const char first = peek(peek() == '-' ? 1 : 0);
    require(is_of_a_word(first) || contains(".+$(<~", {&first, 1}));
    const std::size_t start = at_;
    const auto ends_it = [&](char c) {
      return c == '\n' || (is_in_brackets && (c == ',' || c == '}' || c == ']'));
    };
    for (char c = peek(); !ends_it(c); ++at_, c = peek())
      require(c != ':' && c != '#' && !(is_in_brackets && (c == '{' || c == '[' || c == '?')));
    tree_.add(unless_null(trim(text_.substr(start, at_ - start))), line_);
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::size_t line_start_ = 0;
  Tree tree_;
};

}  // namespace

std::optional<Tree> parse_simple_yaml(std::string_view text) {
  if (!std::ranges::all_of(text, [](char c) { return (c >= ' ' && c <= '~') || c == '\n'; }))
    return std::nullopt;
  try {
    return SimpleYaml(text).parse();
  } catch (const NotSimple&) {
    return std::nullopt;
  }
}

}  // namespace constaudit
