#include "ingest/caption.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/exact/number.hpp"

namespace constaudit {
namespace {

using Phrases = std::initializer_list<std::string_view>;

constexpr std::size_t kLongestCaption = 20'000;
constexpr std::size_t kFarthestNumber = 24;  // characters after the phrase that leads to it

bool says_any(std::string_view text, Phrases phrases) {
  return std::any_of(phrases.begin(), phrases.end(), [&](std::string_view p) { return contains(text, p); });
}

/// The number that `text` comes to first, at unit scale.
std::optional<Decimal> first_number(std::string_view text, bool percent) {
  const std::size_t start = text.substr(0, kFarthestNumber).find_first_of("0123456789");
  if (start == std::string_view::npos) return std::nullopt;
  text.remove_prefix(start > 0 && text[start - 1] == '.' ? start - 1 : start);
  std::string_view digits = text.substr(0, std::min<std::size_t>(text.find_first_not_of("0123456789."), 20));
  if (digits.ends_with('.')) digits.remove_suffix(1);
  const auto number = parse_decimal(digits);
  if (!number || number->is_zero()) return std::nullopt;
  const std::string_view rest = trim(text.substr(digits.size()));
  if (says_any(rest.substr(0, 16), {"digit", "decimal", "signif", "place", "figure"})) return std::nullopt;
  const bool in_percent =
      rest.starts_with('%') || rest.starts_with("per") || (percent && *number >= Decimal(1));
  return number->times_ten_to(in_percent ? -2 : 0).trimmed();
}

std::optional<Decimal> number_after(std::string_view sentence, Phrases phrases, bool percent) {
  for (const std::string_view phrase : phrases) {
    const std::size_t at = sentence.find(phrase);
    if (at == std::string_view::npos) continue;
    if (auto number = first_number(sentence.substr(at + phrase.size()), percent)) return number;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Decimal> limit_of_listed_pairs(std::string_view heading) {
  const std::string text = lower(heading.substr(0, kLongestCaption));
  for (const std::string_view line : lines_of(text)) {
    if (!contains(line, "corr")) continue;
    PrintingNotes notes;
    note_printing(line, false, notes);
    auto limit = number_after(line, {"above", "greater than", "larger than", "exceed", ">"}, false);
    if (!limit) limit = notes.caption_zero_limit;
    if (limit && *limit < Decimal(1)) return limit;
  }
  return std::nullopt;
}

void note_printing(std::string_view caption, bool percent, PrintingNotes& notes) {
  std::string text = lower(caption.substr(0, kLongestCaption));
  std::erase_if(text, [](char c) { return contains("$\\{}", {&c, 1}); });
  for (const std::string& sentence : split(replace_all(squeeze(text), ". ", "\n"), '\n')) {
    if (says_any(sentence, {"truncat", "cut off after", "cut after", "cut to", "chopped"}))
      notes.caption_says_cut = true;
    if (says_any(sentence, {"round", "steps of", "multiples of"})) {
      if (auto step = number_after(sentence, {"nearest", "steps of", "multiples of", "level of"}, percent))
        notes.caption_step = step;
    }
    if (says_any(sentence, {"omitted", "not shown", "not listed", "not given", "not printed", "left out",
                            "zero", "as 0", "to 0", "neglected", "unreported", "suppressed", "left blank"})) {
      const auto limit = number_after(sentence, {"less than", "smaller than", "below", "<"}, percent);
      if (limit && *limit <= Decimal(5, -1)) notes.caption_zero_limit = limit;
    }
  }
}

}  // namespace constaudit
