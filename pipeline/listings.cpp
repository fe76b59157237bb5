#include "pipeline/listings.hpp"

#include "audit/recovery/recover.hpp"
#include "audit/recovery/slips.hpp"
#include "audit/reprints/units.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/built_in.hpp"
#include "pipeline/recovering.hpp"

namespace constaudit {
namespace {

constexpr int kFirstYearOfTheFormulas = 1998;  // the release of 1986 had other units and signs

/// The formulas give each constant in the unit of the latest built-in release that lists it.
std::optional<std::string> unit_of_formula(const std::string& key) {
  const EmbeddedFiles files = builtin_release_files();
  for (auto file = files.rbegin(); file != files.rend(); ++file) {
    const Recovery& release = *built_in_release(year_in_name(*file));
    if (const auto position = release.find(key)) return release.constants[*position].unit;
  }
  return std::nullopt;
}

std::string without_braces(std::string unit) {
  std::erase_if(unit, [](char c) { return c == '{' || c == '}'; });
  return squeeze(unit);
}

void add_wrong_units(const Table& listing, std::vector<Finding>& findings) {
  const auto has_unit = [](const Quantity& quantity) { return !quantity.unit.empty(); };
  if (std::none_of(listing.quantities.begin(), listing.quantities.end(), has_unit)) return;
  const auto in_words = [](const std::string& unit) { return unit.empty() ? "no unit" : "the unit " + unit; };
  Units units;
  for (const Quantity& quantity : listing.quantities) {
    const auto right = unit_of_formula(quantity.key);
    if (!right || without_braces(*right) == without_braces(quantity.unit) ||
        units.factor(*right, quantity.unit, listing) == Decimal(1))
      continue;
    findings.push_back(finding::kWrongUnit(
        {quantity.key},
        fmt::format("The value of '{}' is printed with {}{}, where its formula gives it with {}.",
                    quantity.key, in_words(quantity.unit),
                    quantity.line > 0 ? fmt::format(" on line {}", quantity.line) : "", in_words(*right))));
  }
}

void add_misprints(const Table& listing, const Recovery* recovery, std::vector<Finding>& findings) {
  const bool is_recovered = recovery != nullptr && !recovery->is_doubtful();
  for (const Outlier& outlier :
       is_recovered ? misprints_of(*recovery) : misprinted_values(listing, builtin_glossary())) {
    if (is_slip(outlier)) {
      findings.push_back(about_slip(outlier));
    } else if (!is_recovered) {  // or the recovery's own warning names it
      findings.push_back(finding::kRelationViolated({outlier.key}, in_words(outlier)));
    }
  }
}

}  // namespace

std::vector<Finding> findings_on_listing(const Table& listing, const Recovery* recovery) {
  std::vector<Finding> findings;
  if (parse_int(listing.id.release).value_or(kFirstYearOfTheFormulas) < kFirstYearOfTheFormulas)
    return findings;
  try {
    add_misprints(listing, recovery, findings);
  } catch (const Error& error) {
    findings.push_back(finding::kNotRecovered(
        {}, fmt::format("Its values could not be held against each other: {}.", error.what())));
  }
  add_wrong_units(listing, findings);
  return findings;
}

}  // namespace constaudit
