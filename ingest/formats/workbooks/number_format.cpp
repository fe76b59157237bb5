#include "ingest/formats/workbooks/number_format.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/exact/number.hpp"

namespace constaudit {
namespace {

constexpr int kSpreadsheetDigits = 15;
constexpr int kMostPlaces = 30;

}  // namespace

Decimal as_spreadsheets_keep(std::string_view stored) {
  const Decimal kept = Decimal::significant(decimal(stored).rational(), kSpreadsheetDigits).trimmed();
  return kept.exponent() > 0 && kept.leading_place() < kSpreadsheetDigits ? kept.rounded(0) : kept;
}

void NumberFormat::Section::take_condition(std::string_view text) {
  const std::size_t length = std::min(text.find_first_not_of("<>="), text.size());
  if (const auto number = length > 0 ? parse_decimal(text.substr(length)) : std::nullopt) {
    comparison = text.substr(0, length);
    bound = *number;
  }
}

void NumberFormat::Section::take(char c, bool& after_point) {
  percent = percent || c == '%';
  scientific = scientific || ((c == 'E' || c == 'e') && decimals);
  after_point = (after_point || c == '.') && !scientific;
  is_date = is_date || contains("yYdDhHmMsS", {&c, 1});
  if (c == '/' || (c == ',' && after_point) || (c >= '1' && c <= '9')) is_plain = false;
  if (c != '0' && c != '#' && c != '?') return;
  decimals = std::min(decimals.value_or(0) + (after_point ? 1 : 0), kMostPlaces);
  if (c != '0' && after_point) ++optional_places;
}

bool NumberFormat::Section::holds_for(const Decimal& number) const {
  return contains(comparison, number < bound ? "<" : number > bound ? ">" : "=");
}

NumberFormat::NumberFormat(std::string_view code) : sections_(1) {
  bool after_point = false;
  for (std::size_t i = 0; i < code.size(); ++i) {
    const char c = code[i];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', i + 1), code.size());
      if (c == '[') sections_.back().take_condition(code.substr(i + 1, end - i - 1));
      i = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++i;
    } else if (c == ';') {
      sections_.emplace_back();
      after_point = false;
    } else {
      sections_.back().take(c, after_point);
    }
  }
}

const NumberFormat::Section& NumberFormat::section_for(const Decimal& number) const {
  if (sections_.front().comparison.empty()) {
    const bool has_own = number.sign() < 0 && sections_.size() > 1;
    return sections_[has_own ? 1 : 0];  // a zero that is shown as a dash has the places of the other numbers
  }
  const auto fits = [&](const Section& section) {
    return section.comparison.empty() || section.holds_for(number);
  };
  static const NumberFormat kGeneral("");
  const auto found = std::find_if(sections_.begin(), sections_.end(), fits);
  return found == sections_.end() ? kGeneral.sections_.front() : *found;
}

std::string NumberFormat::show(std::string_view stored) const {
  const Decimal kept = as_spreadsheets_keep(stored);
  const Section& section = section_for(kept);
  if (section.is_date && !section.decimals) return fmt::format("a date (day {})", kept.plain());
  if (!section.decimals || !section.is_plain) return kept.str();
  if (section.scientific) return Decimal::significant(kept.rational(), *section.decimals + 1).str();
  const int decimals = *section.decimals + (section.percent ? 2 : 0);
  const Decimal rounded = kept.rounded(decimals);
  return rounded.rounded(std::max(decimals - section.optional_places, rounded.trimmed().decimals())).plain();
}

}  // namespace constaudit
