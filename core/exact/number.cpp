#include "core/exact/number.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/exact/error_bars.hpp"

namespace constaudit {
namespace {

/// The ASCII spelling of a typographic sign, space or digit; empty if it has none.
std::string ascii_for(char32_t c) {
  constexpr std::u32string_view kSuperscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹";
  if (const auto digit = kSuperscripts.find(c); digit != std::u32string_view::npos)
    return std::to_string(digit);
  if (c >= U'！' && c <= U'～') return {static_cast<char>(c - U'！' + '!')};
  if (c == U'−' || c == U'⁻' || (c >= 0x2010 && c <= 0x2014)) return "-";
  if (c == 0xA0 || c == 0x202F || (c >= 0x2002 && c <= 0x200A)) return " ";
  if (c == U'×' || c == U'·' || c == U'⋅') return "x";
  if (c == U'⁺') return "+";
  if (c == U'±') return "+/-";
  if (c == U'…') return "...";
  return {};
}

/// Text with a character that no number has comes back empty.
std::string to_ascii(std::string_view text) {
  constexpr std::u32string_view kRaised = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
  std::string result;
  bool raised = false;
  while (!text.empty()) {
    const char32_t c = take_code_point(text);
    const bool was_raised = std::exchange(raised, c > 0x7F && kRaised.find(c) != std::u32string_view::npos);
    if (raised && !was_raised) result += '^';
    if (c < 0x80) {
      result += static_cast<char>(c);
      continue;
    }
    const std::string spelled = ascii_for(c);
    if (spelled.empty()) return {};
    result += spelled;
  }
  return std::string(trim(result));
}

std::size_t digits_at(std::string_view text) {
  return static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
}

/// Takes a run of digits. Groups must be of three, so that "1 2" is not read as twelve; after
/// the point the last group may have one to four.
std::string take_digits(std::string_view& text, bool fraction) {
  std::string digits;
  std::size_t group = digits_at(text);
  while (group > 0) {
    digits += text.substr(0, group);
    text.remove_prefix(group);
    const std::size_t next = text.starts_with(' ') ? digits_at(text.substr(1)) : 0;
    if (fraction ? group != 3 || next == 0 || next > 4 : group > 3 || next != 3) break;
    text.remove_prefix(1);
    group = next;
  }
  return digits;
}

std::optional<Decimal> take_mantissa(std::string_view& text) {
  const bool negative = consume(text, "-");
  if (negative || consume(text, "+")) consume(text, " ");
  std::string digits = take_digits(text, false);
  std::size_t decimals = 0;
  if (!text.starts_with("...") && consume(text, ".")) {
    const std::string fraction = take_digits(text, true);
    decimals = fraction.size();
    digits += fraction;
  }
  if (digits.empty()) return std::nullopt;
  const std::size_t zeros = std::min(digits.find_first_not_of('0'), digits.size() - 1);
  if (digits.size() - zeros > limits::kDigits || decimals > limits::kDigits + limits::kExponent) {
    fail("a number has more than {} digits, which is the limit", limits::kDigits);
  }
  const Decimal size = Decimal::from_str(std::string_view(digits).substr(zeros));
  return (negative ? -size : size).times_ten_to(-static_cast<int>(decimals));
}

/// Takes "e-34", "D+03" or "x 10^{-34}", if one comes next.
std::optional<int> take_exponent(std::string_view& text) {
  std::string_view rest = trim(text);
  if (rest.empty()) return std::nullopt;
  const char mark = rest.front();
  rest.remove_prefix(1);
  bool braced = false;
  if (mark == 'x' || mark == '*') {
    rest = trim(rest);
    if (!consume(rest, "10")) return std::nullopt;
    if (!consume(rest, "^") && !consume(rest, "**") && !rest.starts_with('-')) return std::nullopt;
    braced = consume(rest, "{") || consume(rest, "(");
  } else if (mark != 'e' && mark != 'E' && mark != 'd' && mark != 'D') {
    return std::nullopt;
  }
  const bool negative = consume(rest, "-");
  if (!negative) consume(rest, "+");
  const std::size_t length = digits_at(rest);
  if (length == 0) return std::nullopt;
  // Anything this large is refused by `scaled`; the cap keeps the sum from overflowing.
  const int power = std::min(parse_int(rest.substr(0, length)).value_or(1000000), 1000000);
  rest.remove_prefix(length);
  if (braced && !consume(rest, "}") && !consume(rest, ")")) return std::nullopt;
  text = rest;
  return negative ? -power : power;
}

Decimal scaled(const Decimal& mantissa, int power) {
  Decimal number = mantissa.times_ten_to(power);
  const bool plainly_inside = std::abs(number.exponent()) <= limits::kExponent - limits::kDigits;
  if (!plainly_inside && std::abs(number.is_zero() ? power : number.leading_place()) > limits::kExponent) {
    fail("a number's exponent is beyond ±{}, which is the limit", limits::kExponent);
  }
  return number;
}

/// The "(29)" of the concise form counts in units of the value's last place, unless it has a point.
std::optional<Decimal> take_bracketed(std::string_view& text, const Decimal& value) {
  std::string_view rest = trim(text);
  if (!consume(rest, "(")) return std::nullopt;
  const auto digits = take_mantissa(rest);
  if (!digits || digits->sign() < 0 || !consume(rest, ")")) return std::nullopt;
  text = rest;
  return digits->exponent() == 0 ? digits->times_ten_to(value.exponent()) : *digits;
}

/// Reads what follows "±". A power of ten that stands apart is common to both numbers.
bool take_plus_minus(std::string_view& text, bool bracketed, std::optional<int> own_power,
                     Measurement& result) {
  const auto spread = take_mantissa(text);
  if (!spread || spread->sign() < 0) return false;
  const bool attached = !text.empty() && is_letter(text.front()) && text.front() != 'x';
  const int power = take_exponent(text).value_or(0);
  int common = attached || own_power || bracketed ? 0 : power;
  if (bracketed) {
    text = trim(text);
    if (!consume(text, ")")) return false;
    common = take_exponent(text).value_or(0);
  }
  result.value = scaled(result.value, common);
  result.uncertainty = scaled(*spread, bracketed ? power + common : power);
  return true;
}

/// "(stat)", "_syst." or "(theory)" after an error.
void skip_name_of_error(std::string_view& text) {
  std::string_view rest = trim(text);
  consume(rest, "_");
  const bool bracketed = consume(rest, "(");
  const auto length =
      static_cast<std::size_t>(std::find_if_not(rest.begin(), rest.end(), is_letter) - rest.begin());
  const std::string name = lower(rest.substr(0, std::min<std::size_t>(length, 3)));
  rest.remove_prefix(length);
  consume(rest, ".");
  if (length >= 2 && contains(" sta sys lum the th exp mod ext nor ", " " + name + " ") &&
      (!bracketed || consume(rest, ")")))
    text = rest;
}

/// Takes "± 0.03", "(3)", "^+0.02_-0.01" or "+0.02 -0.01".
std::optional<ErrorBar> take_bar(std::string_view& text, const Decimal& value) {
  if (const auto size = take_bracketed(text, value)) return ErrorBar{*size, *size};
  std::string_view rest = trim(text);
  const bool is_symmetric = consume(rest, "+/-") || consume(rest, "+-");
  std::vector<Decimal> sizes;
  std::string signs;
  while (sizes.size() < (is_symmetric ? 1U : 2U)) {
    rest.remove_prefix(std::min(rest.find_first_not_of(is_symmetric ? " " : " ^_/"), rest.size()));
    signs += rest.substr(0, 1);
    const auto size = take_mantissa(rest);
    if (!size || (is_symmetric && size->sign() < 0)) return std::nullopt;
    sizes.push_back(*size);
  }
  if (!is_symmetric && signs != "+-" && signs != "-+") return std::nullopt;
  text = rest;
  return ErrorBar{sizes.front(), sizes.back()};
}

/// A value with several errors, or asymmetric ones. A power of ten at the end is common to all.
std::optional<ValueWithBars> split_bars(std::string ascii) {
  std::erase_if(ascii, [](char c) { return c == '{' || c == '}'; });
  std::string_view rest = ascii;
  const bool bracketed = consume(rest, "(");
  rest = trim(rest);
  const auto value = take_mantissa(rest);
  if (!value) return std::nullopt;
  std::vector<ErrorBar> bars;
  for (auto bar = take_bar(rest, *value); bar; bar = take_bar(rest, *value)) {
    bars.push_back(*bar);
    skip_name_of_error(rest);
  }
  rest = bracketed ? trim(rest) : rest;
  const bool power_is_attached =
      !ascii.ends_with(")" + std::string(rest)) && (rest.starts_with('e') || rest.starts_with('E'));
  if (bars.empty() || (bracketed && !consume(rest, ")")) || power_is_attached) return std::nullopt;
  const int power = take_exponent(rest).value_or(0);
  if (!trim(rest).empty()) return std::nullopt;
  for (ErrorBar& bar : bars) bar = {scaled(bar.up, power), scaled(bar.down, power)};
  return ValueWithBars{scaled(*value, power), std::move(bars)};
}

std::optional<Measurement> parse_with_bars(std::string ascii) {
  const auto parts = split_bars(std::move(ascii));
  return parts ? std::optional(combined_measurement(parts->value, parts->bars)) : std::nullopt;
}

std::optional<Measurement> parse_with_one_error(const std::string& ascii) {
  std::string_view rest = ascii;
  const bool bracketed = consume(rest, "(");
  rest = trim(rest);
  const auto mantissa = take_mantissa(rest);
  if (!mantissa) return std::nullopt;

  Measurement result;
  result.cut = consume(rest, "...");
  const auto in_brackets = take_bracketed(rest, *mantissa);
  const auto power = take_exponent(rest);
  result.value = scaled(*mantissa, power.value_or(0));
  rest = trim(rest);
  if (in_brackets) {
    result.uncertainty = scaled(*in_brackets, power.value_or(0));
    if (bracketed) return std::nullopt;
  } else if (consume(rest, "+/-") || consume(rest, "+-")) {
    rest = trim(rest);
    if (!take_plus_minus(rest, bracketed, power, result)) return std::nullopt;
  } else if (bracketed) {
    return std::nullopt;
  } else if (consume(rest, "(exact)") || result.cut) {
    result.uncertainty = Decimal();
  }
  if (!trim(rest).empty()) return std::nullopt;
  if (result.uncertainty) result.uncertainty_text = result.exact() ? "(exact)" : result.uncertainty->str();
  return result;
}

std::string in_groups(const std::string& plain) {
  const std::size_t point = std::min(plain.find('.'), plain.size());
  const std::size_t first = plain.starts_with('-') ? 1 : 0;
  std::string result;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const bool before = i > first && i < point && point - first > 4 && (point - i) % 3 == 0;
    const bool after = i > point + 1 && (i - point - 1) % 3 == 0 && i + 1 < plain.size();
    if (before || after) result += ' ';
    result += plain[i];
  }
  return result;
}

}  // namespace

std::optional<Decimal> parse_decimal(std::string_view text) {
  const std::string ascii = to_ascii(text);
  std::string_view rest = ascii;
  const auto mantissa = take_mantissa(rest);
  if (!mantissa) return std::nullopt;
  const int power = take_exponent(rest).value_or(0);
  if (!rest.empty()) return std::nullopt;
  return scaled(*mantissa, power);
}

Decimal decimal(std::string_view text) {
  auto number = parse_decimal(text);
  if (!number) fail("{} is not a number", quote(text));
  return *number;
}

Measurement measurement(const Decimal& value, const std::optional<Decimal>& uncertainty) {
  return {value, uncertainty, false, value.str(), uncertainty ? uncertainty->str() : ""};
}

Measurement combined_measurement(const Decimal& value, const std::vector<ErrorBar>& bars) {
  Decimal variance;
  Decimal size;
  int decimals = std::numeric_limits<int>::min();
  bool is_symmetrized = false;
  for (const auto& [up, down] : bars) {
    const bool differ = up.abs() != down.abs();
    size = differ ? (up.abs() + down.abs()) * half_unit(0) : up.abs();
    variance = variance + size * size;
    decimals = std::max(decimals, size.decimals());
    is_symmetrized = is_symmetrized || differ;
  }
  constexpr int kGuardDecimals = 3;
  Measurement result = measurement(
      value, bars.size() > 1 ? square_root(variance.rational(), decimals + kGuardDecimals) : size);
  result.is_combined = bars.size() > 1;
  result.is_symmetrized = is_symmetrized;
  return result;
}

std::optional<Measurement> parse_measurement(std::string_view text) {
  const std::string ascii = to_ascii(text);
  auto result = parse_with_one_error(ascii);
  if (!result) result = parse_with_bars(ascii);
  if (result) result->value_text = trim(text);
  return result;
}

std::optional<ValueWithBars> parse_error_bars(std::string_view text) { return split_bars(to_ascii(text)); }

Measurement measurement_from_columns(std::string_view value, std::string_view uncertainty) {
  auto result = parse_measurement(value);
  if (!result) fail("the value {} is not a number", quote(value));
  uncertainty = trim(uncertainty);
  if (uncertainty.empty()) return *result;
  result->uncertainty_text = uncertainty;
  const std::string word = lower(uncertainty);
  consume(uncertainty, "±");
  if (!parse_decimal(uncertainty) && !contains(word, "e") && !contains(word, "x") && !contains(word, "×")) {
    if (auto with_bars = parse_with_bars(result->value.plain() + " " + to_ascii(word))) return *with_bars;
  }
  result->uncertainty = word == "(exact)" || word == "exact" ? Decimal() : parse_decimal(uncertainty);
  if (!result->uncertainty || result->uncertainty->sign() < 0) {
    fail("the uncertainty {} is not a number of zero or more", quote(result->uncertainty_text));
  }
  return *result;
}

std::string concise(const Measurement& measured, bool grouped) {
  const int decimals =
      std::max(measured.value.decimals(),
               measured.uncertain() ? measured.uncertainty->decimals() : measured.value.decimals());
  const Decimal value = measured.value.rounded(decimals);
  const bool plain = decimals >= 0 && (value.is_zero() || value.leading_place() >= -3);
  const int power = plain ? 0 : std::max(value.leading_place(), -decimals);
  std::string text = value.times_ten_to(-power).plain();
  if (grouped) text = in_groups(text);
  if (measured.cut) text += "...";
  if (measured.uncertain())
    text += fmt::format("({})", measured.uncertainty->in_units_of(-decimals).get_str());
  return plain ? text : fmt::format("{}e{}", text, power);
}

std::string to_two_digits(const Measurement& measured) {
  if (!measured.uncertain()) return concise(measured, true) + " (exact)";
  const Decimal uncertainty = Decimal::significant(measured.uncertainty->rational(), 2);
  return concise(measurement(measured.value.rounded(uncertainty.decimals()), uncertainty), true);
}

}  // namespace constaudit
