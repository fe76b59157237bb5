#include "audit/conclusions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "audit/exact/row_classes.hpp"
#include "audit/release/consistency.hpp"
#include "audit/subsets/census.hpp"
#include "core/text.hpp"

namespace constaudit {
namespace {

std::string beyond_rounding(const Rounding& rounding, bool exact) {
  if (exact) return "Its entries are whole numbers, and so are taken as exact.";
  std::string text = "No valid matrix rounds to the table";
  if (rounding.change_at_least) {
    text += fmt::format(": some entry must change by at least {} units of its last place",
                        rounding.change_at_least->str());
    if (rounding.change_at_most)
      text += fmt::format(", and changes of {} are enough", rounding.change_at_most->str());
  }
  const bool within_a_unit = rounding.change_at_most && *rounding.change_at_most <= Decimal(1);
  return text + (within_a_unit
                     ? ". That is less than one unit, so the digits may have been cut or rounded twice."
                     : ".");
}

Finding indefiniteness(const Table& table, const Audit& audit) {
  const double smallest = audit.spectrum->eigenvalues.front();
  const std::string fact =
      fmt::format("As printed, the table has {} ({}{}).",
                  counted(audit.spectrum->inertia.negative, "negative eigenvalue"),
                  audit.spectrum->inertia.negative > 1 ? "the lowest is " : "", estimate(smallest));
  if (audit.rounding_is(RoundingAnswer::explains)) {
    return finding::kOverRounded({}, fact +
                                         " A valid matrix rounds to the table, so too few digits are enough "
                                         "to explain why it is indefinite.");
  }
  const Precision precision = printed_precision(table);
  if (precision.significant >= 15 && precision.significant <= 19 &&
      smallest > -1e-14 * audit.spectrum->eigenvalues.back()) {
    return finding::kIndefinite(
        {}, fact +
                " The fault is of the size of double-precision noise: this is how a singular matrix looks "
                "when it is computed in floating point and printed in full.");
  }
  if (audit.rounding_is(RoundingAnswer::cannot_explain)) {
    const auto& sets = audit.rounding->unexplained_sets;
    return finding::kBeyondRounding(sets.empty() ? std::vector<std::string>{} : table.keys(sets.front()),
                                    fact + " " + beyond_rounding(*audit.rounding, precision.exact));
  }
  return finding::kIndefinite(
      {}, fact + (audit.rounding ? " Whether rounding explains this was not decided within the budget."
                                 : " Whether rounding explains this was not asked."));
}

std::optional<Finding> singular_by_construction(const Table& table, const Audit& audit,
                                                const Glossary& glossary) {
  if (table.names_constants) return check_singular_by_definition(table, glossary);
  if (table.sums_to_one) {
    return finding::kSingularByConstruction(
        {},
        "The fit constrains its fractions to sum to one, so the true matrix is singular, "
        "and rounding decides the sign of its smallest eigenvalue.");
  }
  if (table.observations > 0 && table.observations <= table.size()) {
    return finding::kSingularByConstruction(
        {}, fmt::format("{} observations of {} quantities always give a singular matrix.", table.observations,
                        table.size()));
  }
  if (audit.spectrum->inertia.zero == 0) return std::nullopt;
  const RowClasses classes = merge_equal_rows(table.matrix);
  Indices repeated = all_indices(table.size());
  std::erase_if(repeated,
                [&](std::size_t i) { return classes.sizes[classes.class_of[i]] == 1 || table.is_exact(i); });
  if (repeated.empty()) return std::nullopt;
  return finding::kSingularByConstruction(
      table.keys(repeated),
      fmt::format("{} rows are each equal, up to sign, to another, as the rows of one quantity would be.",
                  repeated.size()));
}

void add_digit_findings(const Table& table, const Audit& audit, std::vector<Finding>& findings) {
  const Thresholds& thresholds = audit.thresholds;
  const char* at_least = thresholds.is_lower_bound ? "at least " : "";
  const char* caveat = "The threshold is sufficient, not necessary.";
  const Precision precision = printed_precision(table);
  if (precision.correlation && !precision.exact && thresholds.digits > precision.decimals) {
    findings.push_back(finding::kFewDigits(
        {}, fmt::format("The coefficients have {}; the threshold for safe rounding is {}{}. {}",
                        counted(precision.decimals, "decimal"), at_least, *thresholds.digits, caveat)));
  }
  std::vector<std::string> short_values;
  int most_missing = 0;
  for (const ValueThreshold& value : thresholds.values) {
    if (!value.printed_decimals || *value.printed_decimals >= value.decimals) continue;
    short_values.push_back(value.quantity);
    most_missing = std::max(most_missing, value.decimals - *value.printed_decimals);
  }
  if (short_values.empty()) return;
  findings.push_back(finding::kFewValueDigits(
      short_values,
      fmt::format(
          "{} printed with fewer digits than the threshold for rounding them together; the largest "
          "shortfall is {}{}. {}",
          counted(short_values.size(), "value and its uncertainty are", "values and their uncertainties are"),
          at_least, counted(most_missing, "digit"), caveat)));
}

}  // namespace

std::vector<Finding> draw_conclusions(const Table& table, const Audit& audit, const Glossary& glossary) {
  std::vector<Finding> findings;
  if (audit.is_indefinite()) findings.push_back(indefiniteness(table, audit));
  if (auto found = singular_by_construction(table, audit, glossary)) findings.push_back(*found);
  add_digit_findings(table, audit, findings);

  const Indices exact = table.exact_positions();
  if (!exact.empty()) {
    findings.push_back(finding::kExactQuantities(
        table.keys(exact), fmt::format("{} exact, and left out of the thresholds.",
                                       counted(exact.size(), "quantity is", "quantities are"))));
  }
  if (audit.census && !audit.census->quadruples) {
    findings.push_back(finding::kCensusSkipped(
        {}, fmt::format("The census of {} was skipped. The table has {} distinct rows; the limits are {} for "
                        "triples, {} for "
                        "quadruples, and {} million determinants that need long integers.",
                        audit.census->triples ? "quadruples" : "triples and quadruples",
                        audit.census->distinct_rows, kMostRowsForTriples, kMostRowsForQuadruples,
                        kMostLongDeterminants / 1'000'000)));
  }
  return findings;
}

}  // namespace constaudit
