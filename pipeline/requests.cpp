#include "pipeline/requests.hpp"

#include "ingest/adjustment/adjustment.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/formats.hpp"

namespace constaudit {

std::vector<std::string> readable_formats() { return format_names(); }

std::vector<std::string> built_in_adjustments() { return builtin_adjustment_names(); }

Wording plain_wording() { return {builtin_glossary(), false}; }

Caller with_published_digits() {
  Caller renaming = caller();
  renaming.spell = [&outer = caller()](std::string_view name, std::string_view value) {
    const OnBehalfOf as_before(outer);
    return option(name == "digits" ? "published-digits" : name, value);
  };
  return renaming;
}

}  // namespace constaudit
