#include "pipeline/requests.hpp"

#include "core/base/text.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/formats.hpp"

namespace constaudit {

std::vector<std::string> readable_formats() { return format_names(); }

std::vector<std::string> built_in_adjustments() { return builtin_adjustment_names(); }

Wording plain_wording() { return {builtin_glossary(), false}; }

void warn_of_unused(const std::vector<Given>& options, std::string_view when) {
  std::vector<std::string> names;
  for (const auto& [name, is_given] : options) {
    if (is_given) names.push_back(option(name));
  }
  if (!names.empty())
    log_warning(
        fmt::format("{} {} no effect {}", list_in_words(names), names.size() > 1 ? "have" : "has", when));
}

void warn_of_unused(const ReadOptions& options, std::string_view when) {
  std::vector<Given> given;
  for (const auto& [name, value] : options.given()) given.push_back({name, true});
  warn_of_unused(given, when);
}

void warn_of_unused(const TableInput& input, std::string_view when) {
  warn_of_unused(
      {{"only", !input.only.empty()}, {"table", !input.table.empty()}, {"values", !input.values.empty()}},
      when);
  warn_of_unused(input.reading, when);
}

Caller with_published_digits() {
  Caller renaming = caller();
  renaming.spell = [&outer = caller()](std::string_view name, std::string_view value) {
    const OnBehalfOf as_before(outer);
    return option(name == "digits" ? "published-digits" : name, value);
  };
  return renaming;
}

}  // namespace constaudit
