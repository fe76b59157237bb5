#include "ingest/typed_input.hpp"

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/log.hpp"

namespace constaudit {
namespace {

constexpr int kGuardDecimals = 15;

/// GUM 4.3.7 and 4.3.9.
Measurement between_limits(const Distribution& distribution, std::string_view limits) {
  const std::vector<std::string> ends = split(limits, ',');
  const bool is_rectangular = distribution.shape == Distribution::Shape::rectangular;
  if (ends.size() != 2 || !(is_rectangular || distribution.shape == Distribution::Shape::triangular))
    fail("limits are given as rectangular(low, high) or triangular(low, high)");
  const Decimal width = decimal(ends[1]) - decimal(ends[0]);
  if (width.sign() <= 0) fail("the lower limit comes first");
  const int decimals = kGuardDecimals - width.leading_place();
  return measurement((decimal(ends[0]) + width * Decimal(5, -1)).rounded(decimals),
                     square_root((width * width).rational() / (is_rectangular ? 12 : 24), decimals));
}

/// Removes and returns the degrees of freedom that end the text, as in ", dof 9" or "nu=9".
std::string take_degrees(std::string_view& text) {
  for (const std::string_view word : {"dof", "nu"}) {
    const std::size_t at = text.rfind(word);
    const bool is_in_a_unit = at != std::string_view::npos && at > 0 && is_letter(text[at - 1]);  // "minute"
    if (at == std::string_view::npos || is_in_a_unit) continue;
    std::string degrees = replace_all(text.substr(at + word.size()), "=", "");
    text = text.substr(0, at);
    if (trim(degrees).empty()) fail("a number must follow {}", quote(word));
    return degrees;
  }
  return "";
}

std::string_view without_last_comma(std::string_view text) {
  return text.substr(0, text.find_last_not_of(" ,;") + 1);
}

bool names_distribution(std::string_view word) {
  try {
    Distribution::from(word, "1");
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Removes and returns the name of a distribution that ends the text. After a comma, any word is one.
std::string_view take_shape(std::string_view& text) {
  const std::size_t start = text.find_last_of(" ,;)") + 1;
  const std::string_view word = text.substr(start);
  if (start == 0 || word.empty() || !is_letter(word.front()) || !is_letter(word.back())) return {};
  const std::string_view before = trim(text.substr(0, start));
  // With no comma before them, "t" and "gauss" are distributions, but "T" is the tesla.
  if (!before.ends_with(',') && !before.ends_with(';') && word != "exact" &&
      (word == "T" || !names_distribution(word)))
    return {};
  if (word == "gauss" && !before.ends_with(','))
    log_warning("'gauss' is taken for the normal distribution; the unit is written G");
  text = without_last_comma(before);
  return word == "exact" ? "" : word;
}

/// Digits that could belong to the number never begin a unit: not those of "(1) m", "/137" or "5 m".
bool may_be_unit(std::string_view unit, std::string_view number, bool follows_space) {
  if (unit.empty() || unit.find_first_not_of("0123456789./*^+-() eE") == std::string_view::npos)
    return unit == "e";
  if (is_digit(unit[0]))
    return follows_space && (unit.starts_with("1/") ||
                             (number.ends_with(')') && (unit.starts_with("10^") || unit.starts_with("1e"))));
  if (unit[0] == '(' || unit[0] == '/')
    return !is_digit(trim(unit.substr(1)).front()) && !number.ends_with(" 1");
  return is_letter(unit[0]) || unit[0] == '%' || static_cast<unsigned char>(unit[0]) >= 0x80;
}

/// Removes and returns what follows the longest number at the start of the text.
std::string_view take_unit(std::string_view& text) {
  for (std::size_t end = text.size(); end > 0 && !parse_measurement(text); --end) {
    const std::string_view unit = trim(text.substr(end));
    if (may_be_unit(unit, text.substr(0, end), end < text.size() && text[end] == ' ') &&
        parse_measurement(text.substr(0, end))) {
      text = text.substr(0, end);
      return unit;
    }
  }
  return {};
}

}  // namespace

Quantity parse_input(std::string_view text, const UnitSystem& units) {
  const std::size_t equals = text.find('=');
  const std::string name(trim(text.substr(0, equals)));
  if (equals == std::string_view::npos || name.empty())
    fail("expected a name and a value, as in 'x = 1.2(3)' or 'x = 1.2 +- 0.3'");
  std::string_view rest = trim(text.substr(equals + 1));
  const std::string degrees = take_degrees(rest);
  rest = without_last_comma(rest);
  Quantity input{name, name};
  const std::size_t open = rest.find('(');
  if (const std::size_t close = rest.find(')', open);
      !rest.empty() && is_letter(rest.front()) && close != std::string_view::npos) {
    input.distribution = Distribution::from(rest.substr(0, open), degrees);
    input.measured = between_limits(input.distribution, rest.substr(open + 1, close - open - 1));
    input.unit = trim(rest.substr(close + 1));
  } else {
    input.distribution = Distribution::from(take_shape(rest), degrees);
    input.unit = take_unit(rest);
    input.measured = measurement_from_columns(rest, "");
  }
  units.parse(input.unit);
  if (!input.measured->uncertainty) {
    if (input.distribution.shape != Distribution::Shape::normal) fail("a distribution needs an uncertainty");
    input.measured->uncertainty = Decimal();
  }
  return input;
}

}  // namespace constaudit
