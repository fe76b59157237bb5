#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/platform/extended.hpp"

/// Small operations on UTF-8 text.
namespace constaudit {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f'; }

bool contains(std::string_view text, std::string_view part);
std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Removes `prefix` from the front of `text`, if it is there.
bool consume(std::string_view& text, std::string_view prefix);

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
std::vector<std::string_view> words(std::string_view text);
std::vector<std::string_view> lines_of(std::string_view text);

/// Removes and returns the first line, without its end.
std::string_view take_line(std::string_view& text);

/// The words of `text` with one space between them.
std::string squeeze(std::string_view text);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// "a, b and c"; past `most` items, "a, b and 7 more".
std::string list_in_words(const std::vector<std::string>& items, std::size_t most = 12);

/// "1 table", "2 tables".
std::string counted(std::size_t count, std::string_view noun, std::string_view plural = {});

/// At most so many characters, the last of them "…" if any were cut.
std::string clipped(std::string_view text, std::size_t most);

/// `text` in single quotes, cut to a length that suits a message.
std::string quote(std::string_view text);

/// What a JSON parser's exception says, without its class and number: "line 1, column 2: ...".
std::string plain_json_error(std::string_view what);

std::optional<int> parse_int(std::string_view text);

/// An estimate to `digits` significant digits: "0.0714", "-4.52e-5".
std::string estimate(Extended value, int digits = 3);

/// Removes and returns the first code point; U+FFFD for a byte that starts none.
char32_t take_code_point(std::string_view& text);
void append_code_point(std::string& text, char32_t code_point);
std::size_t count_code_points(std::string_view text);

}  // namespace constaudit
