#include "reports/model/tex.hpp"

#include <algorithm>
#include <optional>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr int kDeepestGroup = 16;  // a label may be hostile, and each group takes a frame of the stack

bool is_among(std::string_view name, std::string_view names) {
  const std::vector<std::string_view> known = words(names);
  return std::find(known.begin(), known.end(), name) != known.end();
}

std::optional<Text> take_math_atom(std::string_view& math, int depth);

/// What follows a backslash.
std::optional<Text> take_math_command(std::string_view& math, int depth) {
  const auto letters =
      static_cast<std::size_t>(std::find_if_not(math.begin(), math.end(), is_letter) - math.begin());
  const std::string name(math.substr(0, std::max<std::size_t>(letters, 1)));
  math.remove_prefix(name.size());
  while (letters > 0 && math.starts_with(' ')) math.remove_prefix(1);
  if (is_among(name, "mathrm mathit mathbf mathcal text textrm mbox")) return take_math_atom(math, depth + 1);
  if (is_among(name, "rm it bf left right !")) return Text();
  if (name == " " || is_among(name, ", ; : quad")) return Text(" ");
  if (is_among(name, "% & # _ { } sin cos tan log ln exp min max")) return Text(name);
  if (is_among(name, "bar overline sqrt")) {
    const auto argument = take_math_atom(math, depth + 1);
    if (!argument) return std::nullopt;
    const bool is_one_character = count_code_points(argument->characters()) == 1;
    if (name == "sqrt") return is_one_character ? "√" + *argument : "√(" + *argument + ")";
    return is_one_character ? std::optional(*argument + "\u0304") : std::nullopt;
  }
  static const std::map<std::string, const char*> kOtherNames = {
      {"to", "→"}, {"le", "≤"}, {"ge", "≥"}, {"lt", "<"}, {"gt", ">"}, {"prime", "′"}, {"varphi", "φ"}};
  if (const auto other = kOtherNames.find(name); other != kOtherNames.end()) return Text(other->second);
  for (const auto& [character, command] : tex_symbols()) {
    if (command != name) continue;
    std::string symbol;
    append_code_point(symbol, character);
    return Text(symbol);
  }
  return std::nullopt;
}

/// A character, a command, a script, or a group in braces. Nothing if it cannot be read.
std::optional<Text> take_math_atom(std::string_view& math, int depth) {
  if (math.empty() || math.starts_with('}') || depth > kDeepestGroup) return std::nullopt;
  if (consume(math, "\\")) return take_math_command(math, depth);
  if (const bool is_raised = consume(math, "^"); is_raised || consume(math, "_")) {
    const auto script = take_math_atom(math, depth + 1);
    if (!script) return std::nullopt;
    // A run has only one level, so a script within a script is spelled out.
    return Text(script->flattened(), is_raised ? Run::superscript : Run::subscript);
  }
  if (consume(math, "{")) {
    Text group;
    while (!consume(math, "}")) {
      const auto atom = take_math_atom(math, depth + 1);
      if (!atom) return std::nullopt;
      group += *atom;
    }
    return group;
  }
  if (consume(math, "-")) return Text("−");
  if (consume(math, "~")) return Text(" ");
  std::string character;
  append_code_point(character, take_code_point(math));
  return Text(character);
}

std::optional<Text> math_as_text(std::string_view math) {
  Text text;
  while (!math.empty()) {
    const auto atom = take_math_atom(math, 0);
    if (!atom) return std::nullopt;
    text += *atom;
  }
  return text.empty() ? std::nullopt : std::optional(text);
}

}  // namespace

const std::map<char32_t, std::string>& tex_symbols() {
  static const auto kSymbols = [] {
    std::map<char32_t, std::string> known;
    const auto add = [&](std::u32string_view characters, std::string_view commands) {
      const auto names = words(commands);
      for (std::size_t k = 0; k < characters.size(); ++k) known[characters[k]] = names.at(k);
    };
    add(U"αβγδεζηθικλμνξπρστυφχψω",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
        "upsilon phi chi psi omega");
    add(U"ΓΔΘΛΞΠΣΥΦΨΩϕϵ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega phi epsilon");
    add(U"×±·≥≤→∞ħℓ∗≈∓√", "times pm cdot geq leq rightarrow infty hbar ell ast approx mp surd");
    return known;
  }();
  return kSymbols;
}

Text typeset_tex(std::string_view label) {
  Text text;
  while (true) {
    const std::size_t open = label.find('$');
    const std::size_t close = open == std::string_view::npos ? open : label.find('$', open + 1);
    if (close == std::string_view::npos) return text + std::string(label);
    const std::string_view math = label.substr(open + 1, close - open - 1);
    // In "cost in $ per $ spent", the signs are no brackets.
    const auto typeset = math.starts_with(' ') && math.ends_with(' ') ? std::nullopt : math_as_text(math);
    text += typeset ? std::string(label.substr(0, open)) + *typeset
                    : Text(std::string(label.substr(0, close + 1)));
    label.remove_prefix(close + 1);
  }
}

}  // namespace constaudit
