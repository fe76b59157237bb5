#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace constaudit {

/// A stretch of text in one style. Its characters are never markup, in any format.
struct Run {
  enum Style : unsigned {
    plain = 0,
    italic = 1,
    bold = 2,
    subscript = 4,
    superscript = 8,
    code = 16,
    alert = 32
  };

  std::string text;
  unsigned style = plain;
  /// Only the HTML page shows these two.
  std::string link{};    ///< Where a click on the text leads.
  std::string source{};  ///< Where a small further link after the text leads.

  bool has(Style wanted) const { return (style & wanted) != 0; }
};

struct Text {
  std::vector<Run> runs;

  Text() = default;
  Text(std::string text, unsigned style = Run::plain);
  Text(const char* text) : Text(std::string(text)) {}

  Text& operator+=(const Text& more);
  friend Text operator+(Text first, const Text& second) { return first += second; }

  Text styled(unsigned style) const;
  Text linked(const std::string& link, const std::string& source = {}) const;
  bool empty() const { return runs.empty(); }

  /// The characters alone.
  std::string characters() const;

  /// With Unicode's raised and lowered characters where it has them, and ^ or _ otherwise.
  std::string flattened() const;
};

/// Our own text, with *italic*, _{subscript} and ^{superscript}. Never for a user's.
Text markup(std::string_view text);

/// "-4.5e-5" as −4.5 × 10⁻⁵. Its spaces do not break.
Text typeset_number(std::string_view number);

/// "m^3 kg^{-1}" as m³ kg⁻¹.
Text typeset_unit(std::string_view unit);

Text join(const std::vector<Text>& parts, const Text& separator);

/// A raised or lowered run in Unicode's own characters; empty if it lacks one.
std::string shifted_characters(const Run& run);

}  // namespace constaudit
