#include "core/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

namespace constaudit {

bool contains(std::string_view text, std::string_view part) {
  // Each format looks for its marks in the whole of a file. A large table lacks most characters altogether,
  // and looking for one character is several times quicker.
  constexpr std::size_t kLongText = std::size_t{1} << 12U;
  const auto is_lacking = [&](char c) { return text.find(c) == std::string_view::npos; };
  if (text.size() > kLongText && std::any_of(part.begin(), part.end(), is_lacking)) return false;
  // string_view::find stops at each first character, which is slow for a blank in an indented file.
  return part.empty() || (part.size() <= text.size() &&
                          memmem(text.data(), text.size(), part.data(), part.size()) != nullptr);
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  result.reserve(text.size());
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  result.append(text);
  return result;
}

bool consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    pieces.emplace_back(trim(text.substr(0, at)));
    text.remove_prefix(at + 1);
  }
  pieces.emplace_back(trim(text));
  return pieces;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t start = at;
    while (at < text.size() && !is_blank(text[at])) ++at;
    if (at > start) result.push_back(text.substr(start, at - start));
  }
  return result;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) lines.push_back(take_line(text));
  return lines;
}

std::string squeeze(std::string_view text) {
  std::string result;
  for (const char c : trim(text)) {
    if (!is_blank(c)) {
      result += c;
    } else if (result.back() != ' ') {
      result += ' ';
    }
  }
  return result;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < parts.size(); ++i) result.append(i == 0 ? "" : separator).append(parts[i]);
  return result;
}

std::string list_in_words(const std::vector<std::string>& items, std::size_t most) {
  if (items.size() < 2) return join(items, "");
  const bool cut = items.size() > most + 1;
  std::vector<std::string> first = items;
  first.resize(cut ? most : items.size() - 1);
  return fmt::format("{} and {}", join(first, ", "),
                     cut ? fmt::format("{} more", items.size() - most) : items.back());
}

std::string counted(std::size_t count, std::string_view noun, std::string_view plural) {
  if (count == 1) return fmt::format("1 {}", noun);
  return plural.empty() ? fmt::format("{} {}s", count, noun) : fmt::format("{} {}", count, plural);
}

std::string clipped(std::string_view text, std::size_t most) {
  if (count_code_points(text) <= most) return std::string(text);
  std::string result;
  for (std::size_t k = 1; k < most; ++k) append_code_point(result, take_code_point(text));
  return result + "…";
}

std::string quote(std::string_view text) {
  constexpr int kLongest = 80;
  std::string result = "'";
  for (int shown = 0; !text.empty() && shown < kLongest; ++shown) {
    const char32_t c = take_code_point(text);
    append_code_point(result, c < ' ' ? U' ' : c);
  }
  return result + (text.empty() ? "'" : "...'");
}

std::string plain_json_error(std::string_view what) {
  if (what.starts_with("[json.exception")) what.remove_prefix(what.find("] ") + 2);
  consume(what, "parse error at ");
  const std::size_t jargon = what.find("syntax error while parsing");
  const std::size_t cause = what.find(" - ", jargon);
  if (cause == std::string_view::npos) return std::string(what.substr(0, 200));
  return fmt::format("{}{}", what.substr(0, jargon), what.substr(cause + 3, 200));
}

std::optional<int> parse_int(std::string_view text) {
  consume(text, "+");
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::string estimate(Extended value, int digits) {
  if (value == 0) return "0";
  if (!isfinite(value)) return fmt::format("{}", static_cast<double>(value));
  auto [text, exponent] = leading_digits(fabs(value), digits);
  const bool is_plain = exponent >= -2 && exponent < digits;
  if (is_plain && exponent < 0) text.insert(0, -exponent, '0');
  const std::size_t point = is_plain ? std::max(exponent, 0) + 1 : 1;
  if (point < text.size()) text.insert(point, 1, '.');
  if (value < 0) text.insert(0, 1, '-');
  return is_plain ? text : fmt::format("{}e{}", text, exponent);
}

char32_t take_code_point(std::string_view& text) {
  constexpr char32_t kReplacement = 0xFFFD;
  constexpr std::array<char32_t, 4> kLeast = {0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = 1U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more) return kReplacement;
  char32_t c = lead & (0x3FU >> more);
  for (std::size_t i = 0; i < more; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if ((next & 0xC0U) != 0x80) return kReplacement;
    c = (c << 6U) | (next & 0x3FU);
  }
  if (c < kLeast[more] || c > 0x10FFFF || (c >= 0xD800 && c < 0xE000)) return kReplacement;
  text.remove_prefix(more);
  return c;
}

void append_code_point(std::string& text, char32_t code_point) {
  if (code_point < 0x80) {
    text += static_cast<char>(code_point);
    return;
  }
  unsigned more = 1U + (code_point >= 0x800 ? 1U : 0U) + (code_point >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> more) | (code_point >> (6 * more)));
  while (more-- > 0) text += static_cast<char>(0x80U | ((code_point >> (6 * more)) & 0x3FU));
}

std::size_t count_code_points(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(
      text.begin(), text.end(), [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80; }));
}

}  // namespace constaudit
