#include "ingest/source/literals.hpp"

#include <algorithm>
#include <array>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

bool continues_a_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

bool consume_any(std::string_view& rest, std::initializer_list<std::string_view> choices) {
  for (const std::string_view choice : choices) {
    if (consume(rest, choice)) return true;
  }
  return false;
}

std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

void skip_gaps(std::string_view& rest) {
  while (consume_any(rest, {" ", "\\,", "\\;", "~", "\u00A0", "\u2009", "\u202F"})) {
  }
}

/// Digits in groups. After a gap, a group has three digits, or from one to four if it ends the decimals, or
/// any number if it is a later one that ends in the exponent.
void take_digits(std::string_view& rest, bool are_decimals, std::string& spelled) {
  for (std::size_t count = leading_digits(rest), groups = 0; count > 0; ++groups) {
    spelled += rest.substr(0, count);
    rest.remove_prefix(count);
    std::string_view next = rest;
    const bool is_joined = consume_any(next, {"_", "'"});
    if (!is_joined && (count > 3 || (are_decimals && count < 3) ||
                       !consume_any(next, {" ", "\\,", "\u00A0", "\u2009", "\u202F", "&#160;", "&nbsp;"})))
      return;
    count = leading_digits(next);
    const bool is_whole_number = next.substr(count).starts_with('.') && !next.substr(count).starts_with("..");
    const bool is_kind =
        rest.starts_with('_') && are_decimals && count == 1 && !next.substr(1).starts_with('e');
    const bool is_too_long = count > 4 && !(groups > 0 && next.substr(count).starts_with('e'));
    if (is_kind || (!is_joined && (are_decimals ? is_too_long || is_whole_number : count != 3))) return;
    if (count > 0) rest = next;
  }
}

/// The ",792,458" of "is 299,792,458 m/s". Only in a sentence, since elsewhere commas separate numbers.
void take_thousands(std::string_view before, std::string_view& rest, std::string& spelled) {
  if (spelled.empty() || spelled.size() > 3 || !before.ends_with(' ') || trim(before).ends_with(',')) return;
  std::string_view ahead = rest;
  std::string digits;
  for (; ahead.starts_with(',') && leading_digits(ahead.substr(1)) == 3; ahead.remove_prefix(4))
    digits += ahead.substr(1, 3);
  const std::string_view after =
      ahead.substr(std::min(ahead.find_first_not_of(".0123456789()"), ahead.size()));
  if (!after.empty() && !after.starts_with(' ')) return;
  spelled += digits;
  rest = ahead;
}

/// "-34", "(-34)", "{-34}" or "⁻³⁴".
std::optional<std::string> take_power(std::string_view& rest) {
  constexpr std::array<std::string_view, 10> kRaised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const bool is_bracketed = consume_any(rest, {"(", "{", "<sup>"});
  std::string power = consume_any(rest, {"-", "−", "⁻", "–", "&minus;"}) ? "-" : "";
  consume(rest, "+");
  const std::size_t sign = power.size();
  power += rest.substr(0, leading_digits(rest));
  rest.remove_prefix(power.size() - sign);
  for (std::size_t digit = 0; digit < kRaised.size();) {
    if (!consume(rest, kRaised[digit++])) continue;
    power += std::to_string(digit - 1);
    digit = 0;
  }
  if (power.size() == sign || power.size() > sign + 3) return std::nullopt;
  if (is_bracketed) consume_any(rest, {")", "}", "</sup>"});
  return power;
}

std::optional<std::string> take_exponent(std::string_view& rest) {
  std::string_view ahead = rest;
  consume(ahead, " ");
  if (!consume_any(ahead, {"e", "E", "d", "D", "*^"})) {
    skip_gaps(ahead);
    const bool is_prose = !ahead.starts_with('*');  // which may have lost its superscripts, as "x 10-27" has
    if (!consume_any(ahead, {"×", "x", "*", "·", "\\times", "\\cdot", "&times;"})) return std::nullopt;
    skip_gaps(ahead);
    if (!consume_any(ahead, {"10.0", "10.", "10"})) return std::nullopt;
    if (!ahead.empty() && is_digit(ahead.front())) return std::nullopt;
    skip_gaps(ahead);
    const bool has_operator = consume_any(ahead, {"^", "**"}) || (is_prose && ahead.starts_with('-'));
    if (!has_operator && !ahead.starts_with('<') && !ahead.empty() &&
        static_cast<unsigned char>(ahead[0]) < 0x80)
      return std::nullopt;
    skip_gaps(ahead);
  }
  auto power = take_power(ahead);
  if (power) rest = ahead;
  return power;
}

bool is_suffix_of_single(std::string_view suffix) {
  constexpr std::array<std::string_view, 9> kSuffixes = {"f",   "f32",     "_f32",     "_sp", "_4",
                                                         "_r4", "_real32", "_c_float", "_sgl"};
  return std::find(kSuffixes.begin(), kSuffixes.end(), lower(suffix)) != kSuffixes.end();
}

}  // namespace

std::optional<Literal> literal_at(std::string_view line, std::size_t begin) {
  Literal literal{begin, begin, ""};
  std::string_view rest = line.substr(begin);
  take_digits(rest, false, literal.spelled);
  take_thousands(line.substr(0, begin), rest, literal.spelled);
  if (rest.starts_with('.') && !rest.starts_with("..")) {
    rest.remove_prefix(1);
    literal.spelled += '.';
    take_digits(rest, true, literal.spelled);
  }
  if (rest.size() > 1 && rest[0] == '.' && is_digit(rest[1])) return std::nullopt;  // a version
  const std::size_t first = literal.spelled.find_first_of("123456789");
  literal.digits = first == std::string::npos ? 0 : literal.spelled.size() - first;
  if (literal.spelled.find('.', first) != std::string::npos) --literal.digits;
  consume_any(rest, {"...", "…", "\\ldots", "\\dots"});
  if (const std::size_t count = rest.starts_with('(') ? leading_digits(rest.substr(1)) : 0;
      count > 0 && count < 4 && rest.substr(count + 1).starts_with(')')) {
    literal.spelled += rest.substr(0, count + 2);
    rest.remove_prefix(count + 2);
  }
  const std::string_view exponent = rest;
  if (const auto power = take_exponent(rest)) {
    literal.spelled += "e" + *power;
    literal.has_exponent = true;
    literal.is_product =
        !contains("eEdD", trim(exponent.substr(0, 2)).substr(0, 1)) && !exponent.starts_with("*^");
    if (exponent.starts_with('d') || exponent.starts_with('D')) literal.type = Literal::Type::wider;
  }
  // The suffix of a type: 1.5f, 1.5L, 1.5_dp.
  if (rest.starts_with('_') || (!rest.empty() && contains("fFlLuUQ", rest.substr(0, 1)) &&
                                (rest.size() == 1 || !is_letter(rest[1]) || rest[1] == 'L'))) {
    const std::string_view suffix = rest;
    while (!rest.empty() && continues_a_name(rest.front())) rest.remove_prefix(1);
    const bool is_single = is_suffix_of_single(suffix.substr(0, suffix.size() - rest.size()));
    literal.type = is_single ? Literal::Type::single : Literal::Type::wider;
  }
  literal.end = line.size() - rest.size();
  const bool is_hexadecimal = !literal.has_exponent && !contains(literal.spelled, ".") && !rest.empty() &&
                              continues_a_name(rest.front());
  return is_hexadecimal ? std::nullopt : std::optional(std::move(literal));
}

std::optional<Literal> next_literal(std::string_view line, std::size_t from) {
  for (std::size_t at = from; at < line.size(); ++at) {
    const bool starts =
        is_digit(line[at]) || (line[at] == '.' && at + 1 < line.size() && is_digit(line[at + 1]));
    if (!starts || (at > 0 && (continues_a_name(line[at - 1]) || line[at - 1] == '.'))) continue;
    auto literal = literal_at(line, at);
    if (!literal) continue;
    if (line.substr(0, at).ends_with('-') || line.substr(0, at).ends_with("−"))
      literal->spelled.insert(0, "-");
    return literal;
  }
  return std::nullopt;
}

}  // namespace constaudit
