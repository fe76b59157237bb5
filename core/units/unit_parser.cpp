#include "core/units/unit_parser.hpp"

#include <cmath>

#include "core/base/limits.hpp"
#include "core/exact/number.hpp"

namespace constaudit {
namespace {

constexpr double kHighestPower = 400;  // enough for 10^-308
constexpr std::size_t kMostWordsOfAName = 5;

/// Without LaTeX, and with every power after a caret.
std::string in_plain_notation(std::string_view typed) {
  static const std::vector<std::pair<const char*, const char*>> kPlainer = {
      {"\\mathrm", ""},   {"\\text", ""}, {"\\rm", ""},    {"\\,", " "},  {"\\cdot", "*"}, {"\\times", "*"},
      {"\\Omega", "ohm"}, {"\\AA", "Å"},  {"\\mu ", "µ"},  {"\\mu", "µ"}, {"\\%", "%"},    {"~", " "},
      {"$", ""},          {"^{", "^("},   {"{", ""},       {"**", "^"},   {"·", "*"},      {"⋅", "*"},
      {"×", "*"},         {"−", "-"},     {"\u00A0", " "}, {"()", ""}};
  static const std::vector<std::pair<const char*, char>> kRaised = {
      {"⁻", '-'}, {"⁰", '0'}, {"¹", '1'}, {"²", '2'}, {"³", '3'}, {"⁴", '4'},
      {"⁵", '5'}, {"⁶", '6'}, {"⁷", '7'}, {"⁸", '8'}, {"⁹", '9'}};
  std::string plain;
  bool was_raised = false;
  bool is_in_braces = false;
  for (std::string_view rest = typed; !rest.empty();) {
    const auto take = [&](const auto& table) {
      return std::find_if(table.begin(), table.end(),
                          [&](const auto& entry) { return consume(rest, entry.first); });
    };
    if (const auto raised = take(kRaised); raised != kRaised.end()) {
      plain.append(std::exchange(was_raised, true) ? "" : "^").push_back(raised->second);
      continue;
    }
    was_raised = false;
    if (const auto other = take(kPlainer); other != kPlainer.end()) {
      plain += other->second;
      is_in_braces = is_in_braces || plain.ends_with("^(");
    } else if (consume(rest, "}")) {
      if (std::exchange(is_in_braces, false)) plain += ')';
    } else {
      plain += rest.front();
      rest.remove_prefix(1);
    }
  }
  return plain;
}

bool is_of_word(char c) { return is_letter(c) || c == '%' || static_cast<unsigned char>(c) >= 0x80; }

class UnitParser {
 public:
  UnitParser(std::string_view text, const UnitSystem& system, const UnitReading& reading, bool is_definition)
      : typed_(text),
        text_(in_plain_notation(text)),
        rest_(text_),
        system_(system),
        reading_(reading),
        is_definition_(is_definition) {}

  Unit parse() {
    Unit unit = trim(rest_).empty() ? Unit() : product(0);
    if (!rest_.empty() && !trim(rest_).empty()) unexpected();
    return unit;
  }

 private:
  using AfterSlash = UnitReading::AfterSlash;

  [[noreturn]] void unexpected() const {
    if (trim(rest_).empty()) fail("the unit {} ends too soon", quote(typed_));
    fail("the unit {} cannot be read at {}", quote(typed_), quote(trim(rest_)));
  }

  char at(std::size_t i) const { return i < rest_.size() ? rest_[i] : '\0'; }

  /// An underscore or a hyphen that is not part of a name separates two units.
  void skip_gap() {
    while (is_blank(at(0)) || at(0) == '_' || ((at(0) == '-' || at(0) == '.') && is_of_word(at(1))))
      rest_.remove_prefix(1);
  }

  bool take(std::string_view token) {
    skip_gap();
    const bool runs_on = is_letter(token.back()) && is_of_word(at(token.size()));
    return !runs_on && consume(rest_, token);
  }

  Unit product(int depth) {
    limits::check_nesting(depth);
    bool is_below = take("/") || take("per");
    Unit unit = pow(factor(depth), is_below ? -1 : 1);
    for (skip_gap(); !rest_.empty() && at(0) != ')'; skip_gap()) {
      if (take("/") || take("per")) {
        is_below = true;
      } else {
        const bool is_explicit = take("*");
        if (is_below && !is_explicit && reading_.after_slash == AfterSlash::refuse)
          fail(
              "the unit {} can be read in two ways; put brackets around all that follows the slash, "
              "or write powers",
              quote(typed_));
        is_below = is_below && reading_.after_slash == AfterSlash::all_factors;
      }
      unit = unit * pow(factor(depth), is_below ? -1 : 1);
    }
    return unit;
  }

  Unit factor(int depth) {
    double power = 1;
    if (take("square")) power = 2;
    if (take("cubic")) power = 3;
    Unit before;  // of a word that is several symbols, the power belongs to the last
    Unit unit;
    if (take("(")) {
      unit = product(depth + 1);
      if (!take(")")) unexpected();
    } else if (is_definition_ && take("[")) {
      unit.size[std::string(rest_.substr(0, rest_.find(']')))] = 1;
      rest_.remove_prefix(rest_.find(']') + 1);
    } else if (is_digit(at(0))) {
      const Decimal size = number();
      if (size.is_zero()) fail("the unit {} is zero", quote(typed_));
      unit = Unit::of_number(size);
    } else {
      unit = word(before);
    }
    const bool has_bare_power = is_digit(at(0)) || (at(0) == '-' && is_digit(at(1)));
    if (has_bare_power || take("^")) power *= exponent();
    if (take("squared")) power *= 2;
    if (take("cubed")) power *= 3;
    return before * pow(unit, power);
  }

  Decimal number() {
    std::size_t length = 0;
    while (is_digit(at(length)) || (at(length) == '.' && is_digit(at(length + 1)))) ++length;
    const std::size_t digits = length + (at(length + 1) == '-' || at(length + 1) == '+' ? 2 : 1);
    if ((at(length) == 'e' || at(length) == 'E') && is_digit(at(digits))) {
      for (length = digits; is_digit(at(length));) ++length;
    }
    const auto value = parse_decimal(rest_.substr(0, length));
    if (!value) unexpected();
    rest_.remove_prefix(length);
    return *value;
  }

  double exponent() {
    const bool is_bracketed = take("(");
    const double sign = take("-") ? -1 : 1;
    take("+");
    double power = sign * number().to_double();
    if (is_bracketed && take("/")) power /= number().to_double();
    if (is_bracketed && !take(")")) unexpected();
    if (!(std::fabs(power) <= kHighestPower)) fail("the unit {} has too high a power", quote(typed_));
    return power;
  }

  /// Where a symbol or name that starts here could end, the longest first: "atomic mass unit", "C_90", "m".
  std::vector<std::size_t> possible_ends() const {
    std::vector<std::size_t> ends;
    for (std::size_t end = 0, words = 0; words < kMostWordsOfAName; ++words, ++end) {
      const std::size_t start = end;
      while (is_of_word(at(end))) ++end;
      if (end > start) ends.push_back(end);
      const std::size_t letters_end = end;
      while (is_digit(at(end))) ++end;
      if (end > letters_end) ends.push_back(end);
      // A single letter before a space is a symbol, and not the start of a name.
      const bool goes_on = at(end) == '_' || ((at(end) == ' ' || at(end) == '-') && end > start + 1);
      if (end > letters_end || !goes_on) break;
    }
    return {ends.rbegin(), ends.rend()};
  }

  Unit word(Unit& before) {
    if (!is_of_word(at(0))) unexpected();
    const std::vector<std::size_t> ends = possible_ends();
    const std::string_view first = rest_.substr(0, ends.back());
    constexpr std::size_t kMostRunTogether = 3;
    if (reading_.is_run_together && first.size() > 1 && first.size() <= kMostRunTogether &&
        first.find_first_not_of("ACFHJKNTVWms") == std::string_view::npos) {
      for (std::size_t k = 0; k + 1 < first.size(); ++k) before = before * *system_.find(first.substr(k, 1));
      rest_.remove_prefix(first.size());
      return *system_.find(first.substr(first.size() - 1));
    }
    for (const std::size_t end : ends) {
      const std::string_view candidate = rest_.substr(0, end);
      // "joule s" is no plural.
      if (candidate.ends_with(" s") || candidate.ends_with("_s") || candidate.ends_with("-s")) continue;
      if (auto unit = system_.find(candidate)) {
        rest_.remove_prefix(end);
        return reading_.light_is_one && candidate == "c" ? Unit() : std::move(*unit);
      }
    }
    fail("{} is not a unit that constaudit knows", quote(first));
  }

  std::string_view typed_;
  std::string text_;
  std::string_view rest_;
  const UnitSystem& system_;
  UnitReading reading_;
  bool is_definition_;
};

}  // namespace

Unit parse_unit(std::string_view text, const UnitSystem& system, const UnitReading& reading,
                bool is_definition) {
  return UnitParser(text, system, reading, is_definition).parse();
}

}  // namespace constaudit
