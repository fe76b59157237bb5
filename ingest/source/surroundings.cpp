#include "ingest/source/surroundings.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "ingest/source/literals.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostLabels = 6;
constexpr std::string_view kAfterALabel = "=:,;|&()<>[]{}\"'`\t";

/// Whether `word` is among the `words`, each of which has a space on either side.
bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t at = words.find(word); !word.empty() && at != std::string_view::npos;
       at = words.find(word, at + 1)) {
    if (at > 0 && words[at - 1] == ' ' && words.substr(at + word.size()).starts_with(' ')) return true;
  }
  return false;
}

bool is_keyword(std::string_view word) {
  return is_among(lower(word),
                  " define const constexpr constant static final double float real let var val value local "
                  "auto parameter precision f32 f64 float32 float64 number magnitude name quantity def set "
                  "defconstant defparameter defvar export public ");
}

/// A piece of text between marks that no name has.
struct Piece {
  std::string_view text;
  std::string gap;  ///< The marks between it and what follows, without spaces, quotes and a sign.
  bool is_quoted = false;
  bool is_first = false;
};

/// The last one first. Keywords and types are left out, so that their marks join the gap.
std::vector<Piece> pieces_of(std::string_view before) {
  std::vector<Piece> pieces;
  std::string gap;
  while (!before.empty() && pieces.size() < kMostLabels) {
    std::size_t mark = before.find_last_of(kAfterALabel);
    // The apostrophe of "Planck's constant".
    while (mark + 1 > 1 && before[mark] == '\'' && is_letter(before[mark - 1]) &&
           before.substr(mark + 1).starts_with("s "))
      mark = before.find_last_of(kAfterALabel, mark - 1);
    const std::string_view text = stripped(before.substr(mark + 1), " #$-+\\");
    const char opener = mark == std::string_view::npos ? ' ' : before[mark];
    const bool is_type = mark + 1 > 1 && opener == '<' && is_letter(before[mark - 1]);  // quantity<mass>
    before = before.substr(0, mark == std::string_view::npos ? 0 : mark);
    if (!text.empty() && !is_type && !is_keyword(text)) {
      pieces.push_back({text, gap, opener == '"' || opener == '\'', trim(before).empty()});
      gap.clear();
    }
    if (!contains(" \t\"'`", {&opener, 1})) gap.insert(0, 1, opener);
  }
  return pieces;
}

/// Of "static const double k_B", the name is the last word; of "speed of light" it is the whole.
std::string_view name_in(const Piece& piece, bool& is_declaration) {
  const std::string_view text = stripped(piece.text, " */");
  const std::vector<std::string_view> all = words(text);
  is_declaration = !piece.is_quoted && all.size() > 1 &&
                   (contains(all.back(), "_") || contains(all.front(), "_") ||
                    std::any_of(all.begin(), all.end() - 1, [](std::string_view word) {
                      return is_keyword(word) && word != "constant";
                    }));
  const std::string_view name = is_declaration ? all.back() : text;
  const std::string_view member = name.substr(name.rfind('.') + 1);
  if (contains(name, " ") || member.empty()) return name;
  return is_keyword(member) ? name.substr(0, name.rfind('.')) : member;
}

/// Whether the marks after a name give it what follows as its value.
bool is_assignment(const Piece& piece, bool is_declaration) {
  const bool is_call = piece.gap.starts_with('(') && !is_declaration && !piece.is_quoted;
  const std::string_view marks = stripped(piece.gap, "([{");
  if (marks == ",") return piece.is_quoted || piece.is_first;
  return !is_call && (marks.empty() || is_among(marks, " = : := => < > >< | & "));
}

std::size_t closing_mark(std::string_view text, std::string_view marks) {
  std::size_t end = 0;
  for (int depth = 0; end < text.size() && (depth > 0 || !contains(marks, text.substr(end, 1))); ++end) {
    depth += contains("([{", text.substr(end, 1)) ? 1 : contains(")]}", text.substr(end, 1)) ? -1 : 0;
    if (depth < 0) break;
  }
  return end;
}

/// "joule / kelvin" for "u.joule / units::kelvin".
std::string without_modules(std::string_view text) {
  std::string kept;
  for (const char c : replace_all(text, "::", ".")) {
    const bool ends_a_module = c == '.' && !kept.empty() && is_letter(kept.back());
    while (ends_a_module && !kept.empty() && (is_letter(kept.back()) || kept.back() == '_')) kept.pop_back();
    if (!ends_a_module) kept += c;
  }
  return kept;
}

void read_arguments(std::string_view after, Mention& mention) {
  while (after.starts_with('|') || after.starts_with('&') || after.starts_with(',')) {
    after.remove_prefix(1);
    std::string_view argument = trim(after.substr(0, closing_mark(after, "|&,;")));
    after.remove_prefix(closing_mark(after, "|&,;"));
    const std::size_t equals = argument.find_first_of("=:");
    if (equals != std::string_view::npos && !contains(argument.substr(0, equals), "unit")) return;
    argument = stripped(argument.substr(equals + 1), " \"'$\\");
    if (std::any_of(argument.begin(), argument.end(), is_letter)) mention.remarks.emplace_back(argument);
  }
}

}  // namespace

std::string_view stripped(std::string_view text, std::string_view marks) {
  const std::size_t first = text.find_first_not_of(marks);
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(marks) + 1 - first);
}

std::size_t start_of_comment(std::string_view line, bool is_fortran) {
  const std::string_view text = trim(line);
  const bool is_docstring = text.size() > 1 && text.starts_with('"') && text.ends_with('"') &&
                            !contains(text, ":") && !contains(text, ",");
  const bool is_fixed_form =
      is_fortran && (line.starts_with("c ") || line.starts_with("C ") || line.starts_with('*'));
  if (is_docstring || is_fixed_form || text.starts_with("* ") || text.starts_with("<!--") ||
      text.starts_with("-- ") || text.starts_with(';'))
    return 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char mark = line[at];
    if (mark != '/' && mark != '#' && mark != '!' && mark != '%') continue;
    const char next = at + 1 < line.size() ? line[at + 1] : ' ';
    const bool is_directive =
        mark == '#' && &line[at] == text.data() && trim(line.substr(at + 1)).starts_with("define");
    if (mark == '/'   ? next == '/' || next == '*'
        : mark == '#' ? !is_directive
        : mark == '!' ? is_fortran || next == ' ' || next == '!'
                      : next == ' ' || next == '%')
      return at;
  }
  return line.size();
}

std::string_view target_of(std::string_view code) {
  const std::size_t equals = code.find('=');
  const std::size_t key_end = std::min(code.find("\":"), code.find("':"));
  if (std::min(equals, key_end) == std::string_view::npos ||
      (equals < key_end && code.substr(equals).starts_with("==")))
    return {};
  const std::vector<Piece> pieces = pieces_of(code.substr(0, std::min(equals, key_end)));
  bool is_declaration = false;
  return pieces.empty() ? "" : name_in(pieces.front(), is_declaration);
}

void read_labels(std::string_view before, Mention& mention) {
  const std::string_view last = stripped(before, " (");
  mention.is_operand = last.ends_with('*') || last.ends_with('/') || last.ends_with('^');
  bool is_own = !mention.is_operand;
  for (const Piece& piece : pieces_of(before)) {
    bool is_declaration = false;
    const std::string_view name = name_in(piece, is_declaration);
    if (std::none_of(name.begin(), name.end(),
                     [](char c) { return is_letter(c) || static_cast<unsigned char>(c) >= 0x80; }))
      continue;
    const bool is_nearest = mention.labels.empty();
    // In {"electron mass": {"uncertainty": 2.8e-40}}, only the inner name is the number's own.
    is_own = is_own && is_assignment(piece, is_declaration) &&
             (is_nearest || piece.gap.find_first_of("([{") == std::string::npos);
    if (is_nearest) mention.is_definition = is_own;
    auto& clues = is_nearest || is_own ? mention.labels : mention.headings;
    clues.emplace_back(name);
    if (contains(name, " ")) mention.headings.emplace_back(name.substr(name.rfind(' ') + 1));
  }
}

void read_sequel(std::string_view after, Mention& mention) {
  after = stripped(after, " $`");
  if (after.starts_with('|') || after.starts_with('&') || after.starts_with(',')) {
    read_arguments(after, mention);
    return;
  }
  const std::string_view text = stripped(after.substr(0, closing_mark(after, ",;|&<\"'`")), " *.[]$\\");
  // The formula goes on in the next line, or a power of ten follows that was not understood.
  mention.is_operand |=
      (text.empty() && after.starts_with('*')) || after.starts_with("x ") || after.starts_with("×");
  if (text.empty()) return;
  if (after.starts_with('*') || after.starts_with('/')) {
    mention.multiplier = (after.starts_with('/') ? "1" : "") + without_modules(text);
  } else if (after.starts_with('+') || after.starts_with('-') || after.starts_with('^')) {
    mention.is_operand |= !after.starts_with("+/-") && !after.starts_with("+-");
  } else {
    mention.unit = text;
  }
}

std::vector<std::string> phrases_of(std::string_view comment) {
  std::vector<std::string> phrases;
  const auto add = [&](std::string_view phrase) {
    phrase = stripped(phrase, " \t*#!%<.\"");
    if (!phrase.empty() && std::find(phrases.begin(), phrases.end(), phrase) == phrases.end())
      phrases.emplace_back(phrase);
  };
  comment = stripped(comment, " \t/*#!%<.:");
  std::size_t start = 0;
  for (std::size_t at = 0; at <= comment.size(); ++at) {
    const char mark = at < comment.size() ? comment[at] : ',';
    const bool opens = mark == '(' || mark == '[';
    const std::size_t close = opens ? at + 1 + closing_mark(comment.substr(at + 1), "") : at;
    // The brackets of J/(mol K) and (mol K)^-1 are a part of the unit.
    const std::string_view before = trim(comment.substr(0, at));
    const std::string_view rest = comment.substr(std::min(close + 1, comment.size()));
    if (opens &&
        (before.ends_with('/') || before.ends_with('*') || before.ends_with('^') || rest.starts_with('^') ||
         rest.starts_with('/') || rest.starts_with('*') || rest.starts_with('-'))) {
      at = std::min(close, comment.size() - 1);
    } else if (opens || contains(")],;:=", {&mark, 1})) {
      const std::string_view phrase = comment.substr(start, at - start);
      add(phrase);
      for (const std::string_view lead : {"in ", "units of ", "unit "}) {
        const std::size_t found = phrase.rfind(lead);
        if (found == 0 || (found != std::string_view::npos && phrase[found - 1] == ' '))
          add(phrase.substr(found + lead.size()));
      }
      start = at + 1;
    }
  }
  return phrases;
}

int power_stated_in(std::string_view comment) {
  const std::size_t ten = std::min({comment.find("10^"), comment.find("10**"), comment.find("10⁻")});
  const std::string text =
      ten == std::string_view::npos ? std::string(comment) : "1*" + std::string(comment.substr(ten));
  for (auto literal = next_literal(text, 0); literal; literal = next_literal(text, literal->end)) {
    const std::size_t letter = literal->spelled.find('e');
    if (literal->has_exponent && stripped(std::string_view(literal->spelled).substr(0, letter), "0.") == "1")
      return parse_int(literal->spelled.substr(letter + 1)).value_or(0);
  }
  return 0;
}

SinglePrecision::Variable variable_in(std::string_view code) {
  std::string text = lower(code);
  std::erase(text, ' ');
  text = replace_all(text, "kind=", "");
  const auto has_any = [&](std::initializer_list<std::string_view> types) {
    return std::any_of(types.begin(), types.end(),
                       [&](std::string_view type) { return contains(text, type); });
  };
  if (has_any({"real(4)", "real*4", "real(sp)", "real(r4)", "real32", "c_float"}))
    return SinglePrecision::Variable::single;
  if (has_any({"double", "real(", "real*", "f64", "float64"})) return SinglePrecision::Variable::wider;
  return has_any({"float", "f32"}) ? SinglePrecision::Variable::single : SinglePrecision::Variable::unstated;
}

}  // namespace constaudit
