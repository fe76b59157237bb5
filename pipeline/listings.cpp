#include "pipeline/listings.hpp"

#include "audit/recovery/recover.hpp"
#include "audit/recovery/slips.hpp"
#include "audit/units/units.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/built_in.hpp"
#include "pipeline/recovering.hpp"

namespace constaudit {
namespace {

constexpr int kFirstYearOfTheFormulas = 1998;  // the release of 1986 had other units and signs

/// From the latest built-in release that has it.
const RecoveredConstant* last_known(const std::string& key) {
  const EmbeddedFiles files = builtin_release_files();
  for (auto file = files.rbegin(); file != files.rend(); ++file) {
    const Recovery& release = *built_in_release(year_in_name(*file));
    if (const auto position = release.find(key)) return &release.constants[*position];
  }
  return nullptr;
}

std::string on_its_line(const Quantity& quantity) {
  return quantity.line > 0 ? fmt::format(" on line {}", quantity.line) : "";
}

void add_wrong_units(const Table& listing, std::vector<Finding>& findings) {
  const auto has_unit = [](const Quantity& quantity) { return !quantity.unit.empty(); };
  if (std::none_of(listing.quantities.begin(), listing.quantities.end(), has_unit)) return;
  const auto in_words = [](const std::string& unit) { return unit.empty() ? "no unit" : "the unit " + unit; };
  Units units(builtin_glossary());
  for (const Quantity& quantity : listing.quantities) {
    const Constant* known = builtin_glossary().find(quantity.key);
    if (known == nullptr || units.factor(known->unit, quantity.unit, listing) == Decimal(1)) continue;
    findings.push_back((quantity.unit.empty() ? finding::kMissingUnit : finding::kWrongUnit)(
        {quantity.key},
        fmt::format("The value of '{}' is printed with {}{}, where its formula gives it with {}.",
                    quantity.key, in_words(quantity.unit), on_its_line(quantity), in_words(known->unit))));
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

/// A constant that no other follows from, such as Fermi's, can be contradicted only by earlier releases.
void add_leaps(const Table& listing, std::vector<Finding>& findings) {
  const Decimal leap(2);
  for (const Quantity& quantity : listing.quantities) {
    const RecoveredConstant* known = last_known(quantity.key);
    const auto names_it = [&](const Finding& found) { return found.quantities == std::vector{quantity.key}; };
    if (known == nullptr || !known->value || !quantity.measured ||
        std::any_of(findings.begin(), findings.end(), names_it))
      continue;
    const Decimal size = quantity.measured->value.abs();
    if (size <= known->value->abs() * leap && known->value->abs() <= size * leap) continue;
    findings.push_back(finding::kRelationViolated(
        {quantity.key},
        fmt::format("The value of '{}' is printed as {}{}, where other releases have about {}.", quantity.key,
                    quantity.measured->value.str(), on_its_line(quantity),
                    estimate(known->value->approximate()))));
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
  add_leaps(listing, findings);
  return findings;
}

}  // namespace constaudit
