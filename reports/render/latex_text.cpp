#include "reports/render/latex_text.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "core/base/text.hpp"
#include "reports/model/tex.hpp"

namespace constaudit {
namespace {

const std::map<char32_t, std::string>& spellings() {
  static const auto kSpellings = [] {
    std::map<char32_t, std::string> known = {{U'\\', "\\textbackslash{}"},
                                             {U'^', "\\textasciicircum{}"},
                                             {U'~', "\\textasciitilde{}"},
                                             {U'<', "\\textless{}"},
                                             {U'>', "\\textgreater{}"},
                                             {U'|', "\\textbar{}"},
                                             {U'[', "{[}"},
                                             {U']', "{]}"},
                                             {U'*', "{*}"},
                                             {U'`', "\\textasciigrave{}"},
                                             {U'-', "-{}"},
                                             {U'\u00A0', "~"},
                                             {U'\u202F', "\\,"},
                                             {U'“', "``"},
                                             {U'”', "''"},
                                             {U'‘', "`"},
                                             {U'’', "'"},
                                             {U'–', "--"},
                                             {U'—', "---"},
                                             {U'…', "\\ldots{}"},
                                             {U'−', "$-$"},
                                             {U'′', "$'$"},
                                             {U'⁻', "$^-$"},
                                             {U'⁺', "$^+$"},
                                             {U'\u0304', "\\llap{\\={}}"},
                                             {U'µ', "$\\mu$"}};
    for (const char c : std::string_view("{}$&#_%")) known[c] = fmt::format("\\{}", c);
    for (const auto& [character, command] : tex_symbols()) known[character] = fmt::format("$\\{}$", command);
    for (std::size_t digit = 0; digit < 10; ++digit) {
      known[U"⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]] = fmt::format("$^{}$", digit);
      known[U"₀₁₂₃₄₅₆₇₈₉"[digit]] = fmt::format("$_{}$", digit);
    }
    return known;
  }();
  return kSpellings;
}

/// The accented Latin letters that the T1 fonts have.
bool has_glyph(char32_t c) {
  return c < 0x7F || (c >= 0xC0 && c <= 0xFF && c != 0xF7) ||
         std::u32string_view(U"°ĄąĆćČčĎďĘęĚěŁłŃńŇňŐőŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž").find(c) !=
             std::u32string_view::npos;
}

std::string escaped(std::string_view text) {
  constexpr int kLongestUnbroken = 16;
  std::string result;
  for (int unbroken = 0; !text.empty();) {
    const char32_t c = take_code_point(text);
    const bool in_number = c == U'\u202F' || c == U'\u00A0';
    unbroken = c == U' ' || in_number ? 0 : unbroken + 1;
    if (unbroken > kLongestUnbroken && unbroken % 4 == 1 &&
        !(c < 0x80 && is_digit(static_cast<char>(c)) && is_digit(result.back())))
      result += "\\allowbreak{}";
    if (const auto known = spellings().find(c); known != spellings().end()) {
      result += c == U'-' && !text.starts_with('-') ? "-" : known->second;
    } else if (has_glyph(c)) {
      append_code_point(result, c);
    } else {
      result += fmt::format("{{[}}U+{:04X}{{]}}", static_cast<unsigned>(c));
    }
  }
  return result;
}

}  // namespace

std::string inline_latex(const Text& text) {
  static constexpr std::array<std::pair<unsigned, const char*>, 5> kCommands = {
      {{Run::italic, "textit"},
       {Run::code, "texttt"},
       {Run::subscript, "textsubscript"},
       {Run::superscript, "textsuperscript"},
       {Run::bold | Run::alert, "textbf"}}};
  std::string latex;
  for (const Run& run : text.runs) {
    std::string piece = escaped(run.text);
    for (const auto& [styles, command] : kCommands) {
      if ((run.style & styles) != 0) piece = fmt::format("\\{}{{{}}}", command, piece);
    }
    latex += piece;
  }
  return latex;
}

}  // namespace constaudit
