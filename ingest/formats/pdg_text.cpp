#include "ingest/formats/pdg_text.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestLine = 1000;

std::string cleaned(std::string_view line) {
  std::string text;
  for (line = line.substr(0, kLongestLine); !line.empty();) {
    const char32_t c = take_code_point(line);
    if (c >= U'ﬀ' && c <= U'ﬄ') {
      text += split("ff fi fl ffi ffl", ' ')[c - U'ﬀ'];
    } else {
      append_code_point(text, c == U'−' ? U'-' : c < ' ' || c == 0xA0 || c == U'¡' || c == U'¢' ? U' ' : c);
    }
  }
  return squeeze(text);
}

/// "( 3.67 ± 0.08 ) × 10-3" or "(17.39 ± 0.04 ) %", as a fraction. Its start goes in `start`.
std::optional<Measurement> fraction_in(std::string_view line, std::size_t& start) {
  const std::size_t sign = line.rfind("±");
  start = line.rfind('(', sign);
  const std::size_t end = line.find(')', sign);
  if (sign == std::string_view::npos || start == std::string_view::npos || end == std::string_view::npos)
    return std::nullopt;
  const auto after = words(line.substr(end + 1));
  std::string scale;
  if (!after.empty() && after[0] == "%") scale = "e-2";
  if (after.size() > 1 && after[0] == "×" && after[1].starts_with("10-"))
    scale = "e" + std::string(after[1].substr(2));
  return scale.empty() ? std::nullopt
                       : parse_measurement(std::string(line.substr(start, end + 1 - start)) + " " + scale);
}

/// The mode in a heading "Γ π - ντ /Γtotal".
std::string mode_in_heading(std::string_view line) {
  const std::size_t end = line.find("/Γtotal");
  if (end == std::string_view::npos || !line.starts_with("Γ ")) return {};
  return typeset_mode(line.substr(3, end - std::min<std::size_t>(end, 3)));
}

/// The mode in the list of rates that follows some fits, "Γ10 π+ π0 0.1670 ± 0.0007". Nothing if its
/// superscripts have pushed it onto another line.
std::string mode_among_rates(const std::vector<PdgLine>& lines, std::size_t fit, const std::string& tag) {
  constexpr std::size_t kLinesAfterAFit = 80;
  bool is_in_list = false;
  for (std::size_t k = fit; k < std::min(lines.size(), fit + kLinesAfterAFit); ++k) {
    std::string_view line = lines[k].text;
    is_in_list = is_in_list || line.starts_with("Mode Rate");
    if (!is_in_list || !consume(line, tag) || !contains(line, "±")) continue;
    const std::string_view before_sign = trim(line.substr(0, line.find("±")));
    const std::size_t number = before_sign.rfind(' ');
    return number == std::string_view::npos ? "" : typeset_mode(before_sign.substr(0, number));
  }
  return {};
}

}  // namespace

PdgText::PdgText(std::string_view text) {
  std::size_t number = 0;
  for (const std::string_view raw : lines_of(text)) {
    const std::string line = cleaned(raw);
    ++number;
    if (std::string_view rest = line; consume(rest, "Citation: ")) {
      citation = rest;
    } else if (!line.empty() && !(contains(line, "Page ") && contains(line, "Created:"))) {
      lines.push_back({number, line});
    }
  }
}

std::string PdgText::joined(std::size_t first, std::size_t last) const {
  std::string text;
  for (std::size_t k = first; k < std::min(last, lines.size()); ++k) text.append(lines[k].text).append(" ");
  return text;
}

void PdgText::describe(Quantity& quantity, std::size_t fit) const {
  if (quantity.key == "Γ") quantity.name = "total width";
  if (!quantity.key.starts_with('x')) return;
  const std::string tag = "Γ" + quantity.key.substr(1) + " ";
  const auto is_mode = [&](const PdgLine& line) {
    return line.text.starts_with(tag) && !line.text.starts_with(tag + "/") && !contains(line.text, "Γ =");
  };

  // Superscripts often fall on a line of their own in the table of modes, which pushes the rest down.
  std::size_t table = fit;
  while (table > 0 && !contains(lines[table].text, "DECAY MODES")) --table;
  for (std::size_t k = table; k < fit; ++k) {
    if (!is_mode(lines[k])) continue;
    std::size_t start = 0;
    quantity.measured = fraction_in(lines[k].text, start);
    if (quantity.measured && start > tag.size()) {
      const std::string mode = lines[k].text.substr(tag.size(), start - tag.size());
      const bool continues = !lines[k + 1].text.starts_with("Γ") && contains(mode, "→");
      if (!continues) quantity.name = typeset_mode(mode.substr(0, mode.find(" [")));
    }
    if (!quantity.measured && !lines[k + 1].text.starts_with("Γ"))
      quantity.measured = fraction_in(lines[k + 1].text, start);
    break;
  }
  // The heading of the mode's own section has it whole.
  for (std::size_t k = fit; k < lines.size(); ++k) {
    const std::size_t at = lines[k].text.find(tag + "/Γ");
    if (at == std::string::npos) continue;
    const std::string_view rest = std::string_view(lines[k].text).substr(at + tag.size() + 3);
    if (!rest.empty() && !rest.starts_with(" =")) continue;
    const std::string mode = mode_in_heading(lines[at == 0 ? k - 1 : k].text);
    if (mode.empty()) continue;
    quantity.name = mode;
    return;
  }
  if (quantity.name.empty()) quantity.name = mode_among_rates(lines, fit, tag);
}

std::string typeset_mode(std::string_view text) {
  std::string result;
  const std::string spaced = squeeze(text);
  char32_t letter = 0;  // the last character that is no space
  for (std::string_view rest = spaced; !rest.empty();) {
    const char32_t c = take_code_point(rest);
    const bool after_particle = (letter < 0x80 && is_letter(static_cast<char>(letter))) ||
                                (letter >= U'Α' && letter <= U'ω') || letter == U'µ';
    const bool stands_alone = rest.empty() || contains(" ),SL", rest.substr(0, 1));
    const std::size_t raised = std::u32string_view(U"-+0").find(c);
    const bool superscript = raised != std::u32string_view::npos && after_particle && stands_alone;
    if ((superscript || c == U')' || c == U',') && result.ends_with(' ')) result.pop_back();
    append_code_point(result, superscript ? U"⁻⁺⁰"[raised] : c);
    if (c != U' ') letter = c;
  }
  return result;
}

}  // namespace constaudit
