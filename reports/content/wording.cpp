#include "reports/content/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "reports/model/tex.hpp"

namespace constaudit {
namespace {

/// The length of the number that `text` starts with, or 0.
std::size_t number_length(std::string_view text) {
  std::size_t at = text.starts_with('-') ? 1 : 0;
  const auto digit_at = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  if (!digit_at(at)) return 0;
  while (digit_at(at) || (digit_at(at + 1) && text[at] == '.')) ++at;
  const std::size_t power = at + (text.substr(at).starts_with("e-") ? 2 : 1);
  if (at < text.size() && text[at] == 'e' && digit_at(power)) {
    for (at = power; digit_at(at);) ++at;
  }
  return at;
}

bool is_compound(const Text& symbol) {
  const std::string characters = symbol.characters();
  return characters.find_first_of("/ ") != std::string::npos || contains(characters, "−") ||
         symbol.runs.size() > 2 || symbol.runs.back().has(Run::superscript) ||
         count_code_points(symbol.runs.front().text) > 1;
}

/// As PDG labels its footnotes: "(2)".
bool is_bracketed(std::string_view label) {
  return label.starts_with('(') && label.find(')') == label.size() - 1;
}

/// A label that cannot be misread as a number or an operator, where it stands in a sum.
bool is_word(std::string_view label) {
  return !label.empty() && !is_digit(label.front()) && label.front() != '.' &&
         label.find_first_of(" +-*/") == std::string_view::npos && !contains(label, "−");
}

/// A message's sentences, each with the space after it. A full stop within a quoted label ends none.
std::vector<std::string_view> sentences_of(std::string_view text) {
  std::vector<std::string_view> sentences;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool opens_quote = text[at] == '\'' && (at == 0 || text[at - 1] == ' ' || text[at - 1] == '(');
    if (const std::size_t close = opens_quote ? text.find('\'', at + 1) : std::string_view::npos;
        close != std::string_view::npos)
      at = close;
    if (!text.substr(at).starts_with(". ")) continue;
    sentences.push_back(text.substr(start, at + 2 - start));
    start = at + 2;
  }
  sentences.push_back(text.substr(start));
  return sentences;
}

/// Advice follows the facts in a sentence of its own, which quotes no label.
bool is_advice_on_commands(std::string_view sentence) {
  return (contains(sentence, " --") || contains(sentence, "`constaudit ")) && !contains(sentence, " '") &&
         !contains(sentence, "('");
}

/// The power in a unit such as "V^-1" or "V^{-1}", which `text` starts with. It is removed from `text`.
std::optional<std::string_view> take_power_of_unit(std::string_view& text) {
  std::string_view rest = text;
  if (!consume(rest, "^")) return std::nullopt;
  const bool has_braces = consume(rest, "{");
  const std::string_view power = rest.substr(0, number_length(rest));
  rest.remove_prefix(power.size());
  if (power.empty() || (has_braces && !consume(rest, "}"))) return std::nullopt;
  text = rest;
  return power;
}

Text raised(Text symbol, Integer power) {
  if (symbol.runs.size() == 2 && symbol.runs[1].text == "−1") {  // so that (α⁻¹)² is α⁻²
    symbol.runs.pop_back();
    power = -power;
  }
  if (is_compound(symbol)) symbol = "(" + symbol + ")";
  return power == 1 ? symbol : symbol + typeset_number(power.get_str()).styled(Run::superscript);
}

}  // namespace

Text Wording::estimated(double value, int digits) const {
  if (is_below_range(value))
    return value < 0 ? "(negative, below the range of a double)" : "(below the range of a double)";
  return number(estimate(value, digits));
}

Text Wording::eigenvalue(double value, int digits) const {
  return estimated(value, digits).styled(value < 0 ? Run::alert : Run::plain);
}

Text Wording::constant(const std::string& key) const {
  const Constant* known = typeset ? glossary.find(key) : nullptr;
  if (known == nullptr) return key;
  return known->symbol.empty() ? Text(known->names.front()) : markup(known->symbol);
}

Text Wording::symbol(const Table& table, std::size_t position) const {
  const std::string& key = table.familiar_key(position);
  return table.names_constants ? constant(key) : label(key);
}

Text Wording::quantity(const Table& table, std::size_t position) const {
  const std::string& name = table.quantities[position].name;
  const bool says_all =
      name.empty() || (table.names_constants && glossary.find(table.familiar_key(position)) != nullptr);
  return says_all ? symbol(table, position) : symbol(table, position) + ": " + label(name);
}

Text Wording::quantities(const Table& table, const Indices& positions, std::size_t most) const {
  std::vector<Text> names;
  bool plain = true;
  for (std::size_t k = 0; k < positions.size() && (k < most || positions.size() == most + 1); ++k) {
    names.push_back(quantity(table, positions[k]));
    plain = plain && names.back().characters().find_first_of(",:") == std::string::npos;
  }
  const std::size_t rest = positions.size() - names.size();
  return join(names, plain ? ", " : "; ") + (rest > 0 ? fmt::format(" and {} more", rest) : "");
}

Text Wording::value(const Quantity& quantity) const {
  if (!quantity.measured) return {};
  Text text = number(concise(*quantity.measured, typeset));
  if (!quantity.unit.empty())
    text += typeset ? Text("\u00A0") + typeset_unit(quantity.unit) : " " + quantity.unit;
  return quantity.measured->exact() ? text + " (exact)" : text;
}

std::string Wording::prose(std::string_view text) const {
  std::string plain(text);
  if (!typeset) return plain;
  for (const char* name : {"digits", "step"})
    plain = replace_all(plain, "as stated with " + option(name), "as stated when it was loaded");
  for (std::size_t see = plain.find(" (see --"); see != std::string::npos; see = plain.find(" (see --"))
    plain.erase(see, std::min(plain.find(')', see), plain.size() - 1) + 1 - see);
  std::string kept;
  for (const std::string_view sentence : sentences_of(plain)) {
    if (kept.empty() || !is_advice_on_commands(sentence)) kept += sentence;
  }
  return std::string(trim(kept));
}

Text Wording::label(const std::string& text) const { return typeset ? typeset_tex(text) : Text(text); }

Text Wording::message(const Table& table, std::string_view text) const {
  if (!typeset) return std::string(text);
  const std::string as_prose = prose(text);
  text = as_prose;
  Text result;
  std::string pending;  // plain characters that are not yet in the result
  const auto add = [&](const Text& piece) { result += Text(std::exchange(pending, {})) + piece; };
  while (!text.empty()) {
    const bool at_word = pending.empty() || contains(" (", pending.substr(pending.size() - 1));
    const std::size_t close = at_word && text.starts_with('\'') ? text.find('\'', 1) : std::string_view::npos;
    const std::string quoted(close == std::string_view::npos ? "" : text.substr(1, close - 1));
    const auto position = quoted.empty() ? std::nullopt : table.find(quoted);
    if (position || contains(quoted, "$")) {
      add(position ? symbol(table, *position) : label(quoted));
      text.remove_prefix(close + 1);
    } else if (const std::size_t length = at_word ? number_length(text) : 0; length > 0) {
      add(number(text.substr(0, length)));
      text.remove_prefix(length);
    } else if (at_word && (text.starts_with("r(") || text.starts_with("r must"))) {
      add(Text("r", Run::italic));
      pending = text.substr(1, 1);
      text.remove_prefix(2);
    } else if (const auto power = at_word ? std::nullopt : take_power_of_unit(text)) {
      add(number(*power).styled(Run::superscript));
    } else {
      append_code_point(pending, take_code_point(text));
    }
  }
  return result + pending;
}

Text Wording::consequence(const Table& table, const OffendingSet& set) const {
  constexpr std::size_t kLongestFormula = 6;
  const Consequence& found = set.consequence;
  const bool product = found.form == Consequence::Form::product;
  const auto is_long = [](const Integer& coefficient) { return abs(coefficient) >= 1'000'000'000'000L; };
  if (set.members.size() > kLongestFormula ||
      std::any_of(found.coefficients.begin(), found.coefficients.end(), is_long))
    return Text("a combination of them all has the variance ") + estimated(found.variance, 2);
  Text formula;
  for (std::size_t k = 0; k < set.members.size(); ++k) {
    const Integer& coefficient = found.coefficients[k];
    if (sgn(coefficient) == 0) continue;
    Text name = symbol(table, set.members[k]);
    if (product) {
      formula += (formula.empty() ? "" : " ") +
                 (typeset ? raised(name, coefficient)
                          : name + (coefficient == 1 ? "" : "^" + coefficient.get_str()));
      continue;
    }
    const bool standardized = found.form == Consequence::Form::standardized;
    if (standardized || !is_word(name.characters()))
      name = Text(standardized ? "z" : "x", Run::italic) +
             (is_bracketed(name.characters()) ? name : "(" + name + ")");
    const Text sign = sgn(coefficient) < 0 ? number("-") : "+";
    formula += formula.empty() ? (sgn(coefficient) < 0 ? sign : "") : " " + sign + " ";
    formula +=
        (abs(coefficient) == 1 ? "" : Integer(abs(coefficient)).get_str() + (typeset ? "\u00A0" : " ")) +
        name;
  }
  return formula + (product ? " has the relative variance " : " has the variance ") +
         estimated(found.variance, 2);
}

Text Wording::threshold(const std::optional<int>& digits, bool is_lower_bound) const {
  if (!digits) return "none";
  return fmt::format("{}{}", !is_lower_bound ? "" : typeset ? "≥\u00A0" : ">= ", *digits);
}

std::string in_words(Verdict verdict) {
  if (verdict == Verdict::indefinite) return "indefinite";
  return verdict == Verdict::singular ? "singular" : "positive definite";
}

std::string in_words(RoundingAnswer answer) {
  if (answer == RoundingAnswer::undecided) return "undecided";
  return answer == RoundingAnswer::explains ? "explains" : "cannot explain";
}

std::string title_of(const TableId& id) {
  std::string name = id.name;
  if (id.source == kCodata && name == kWholeMatrix) name = "whole matrix";
  if (id.source == kCodata && name == kChosenPairs) name = "chosen pairs";
  if (id.source == kCodata && name == "selected") name = "selected constants";
  if (id.source == kCodata && id.is_inputs())
    name = fmt::format(
        "input data ({})",
        replace_all(replace_all(name.substr(kInputsPrefix.size()), "_", " "), "rydberg", "Rydberg"));
  return id.source == "local" ? fmt::format("{}/{}", id.release, name)
                              : fmt::format("{} {}, {}", id.source, id.release, name);
}

std::string span_of(const std::vector<std::string>& releases, const std::vector<std::string>& all) {
  const bool is_run = std::search(all.begin(), all.end(), releases.begin(), releases.end()) != all.end();
  return is_run && releases.size() > 2
             ? fmt::format("every release from {} to {}", releases.front(), releases.back())
             : list_in_words(releases);
}

}  // namespace constaudit
