#include "reports/model/rich_text.hpp"

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"

namespace constaudit {

Text::Text(std::string text, unsigned style) {
  // Control characters could move a terminal's cursor, and are not allowed in XML.
  std::string clean;
  for (std::string_view rest = text; !rest.empty();) {
    const char32_t c = take_code_point(rest);
    append_code_point(clean, c < ' ' || (c >= 0x7F && c < 0xA0) ? U' ' : c);
  }
  text = std::move(clean);
  if (!text.empty()) runs.push_back({std::move(text), style});
}

Text& Text::operator+=(const Text& more) {
  for (const Run& run : more.runs) {
    if (!runs.empty() && runs.back().style == run.style && runs.back().link == run.link &&
        runs.back().source.empty() && run.source.empty()) {
      runs.back().text += run.text;
    } else {
      runs.push_back(run);
    }
  }
  return *this;
}

Text Text::styled(unsigned style) const {
  Text result = *this;
  for (Run& run : result.runs) run.style |= style;
  return result;
}

Text Text::linked(const std::string& link, const std::string& source) const {
  Text result = *this;
  for (Run& run : result.runs) run.link = link;
  if (!result.empty()) result.runs.back().source = source;
  return result;
}

std::string Text::characters() const {
  std::string result;
  for (const Run& run : runs) result += run.text;
  return result;
}

std::string Text::flattened() const {
  std::string result;
  for (const Run& run : runs) {
    if (!run.has(Run::subscript) && !run.has(Run::superscript)) {
      result += run.text;
    } else if (const std::string shifted = shifted_characters(run); !shifted.empty()) {
      result += shifted;
    } else {
      result += (run.has(Run::subscript) ? "_" : "^") + run.text;
    }
  }
  return result;
}

Text markup(std::string_view text) {
  Text result;
  unsigned style = Run::plain;
  std::string pending;
  const auto switch_to = [&](unsigned next) {
    result += Text(std::exchange(pending, {}), std::exchange(style, next));
  };
  while (!text.empty()) {
    if (consume(text, "*")) {
      switch_to(style ^ Run::italic);
    } else if (consume(text, "_{")) {
      switch_to(style | Run::subscript);
    } else if (consume(text, "^{")) {
      switch_to(style | Run::superscript);
    } else if (consume(text, "}")) {
      switch_to(style & Run::italic);
    } else {
      append_code_point(pending, take_code_point(text));
    }
  }
  switch_to(Run::plain);
  return result;
}

Text typeset_number(std::string_view number) {
  const std::size_t mark = number.rfind('e');
  const auto power = mark == std::string_view::npos ? std::nullopt : parse_int(number.substr(mark + 1));
  const std::string digits =
      replace_all(replace_all(power ? number.substr(0, mark) : number, "-", "−"), " ", "\u202F");
  if (!power) return digits;
  return Text(digits == "1" ? "10" : digits + "\u00A0×\u00A010") +
         Text(replace_all(std::to_string(*power), "-", "−"), Run::superscript);
}

Text typeset_unit(std::string_view unit) {
  Text result;
  for (const std::string_view word : words(unit)) {
    const std::size_t mark = std::min(word.find('^'), word.size());
    std::string power(word.substr(std::min(mark + 1, word.size())));
    std::erase_if(power, [](char c) { return c == '{' || c == '}'; });
    result += Text(result.empty() ? "" : "\u00A0") + std::string(word.substr(0, mark)) +
              Text(replace_all(power, "-", "−"), Run::superscript);
  }
  return result;
}

Text join(const std::vector<Text>& parts, const Text& separator) {
  Text result;
  for (std::size_t k = 0; k < parts.size(); ++k) result += k == 0 ? parts[k] : separator + parts[k];
  return result;
}

std::string shifted_characters(const Run& run) {
  const std::u32string_view from = run.has(Run::superscript) ? U"0123456789−-+" : U"0123456789ehnpt";
  const std::u32string_view to = run.has(Run::superscript) ? U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺" : U"₀₁₂₃₄₅₆₇₈₉ₑₕₙₚₜ";
  std::string result;
  for (std::string_view rest = run.text; !rest.empty();) {
    const std::size_t at = from.find(take_code_point(rest));
    if (at == std::u32string_view::npos) return {};
    append_code_point(result, to[at]);
  }
  return result;
}

}  // namespace constaudit
