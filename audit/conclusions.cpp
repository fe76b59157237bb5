#include "audit/conclusions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "audit/subsets/census.hpp"
#include "audit/sums.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

std::string size_of_fault(const Rounding& rounding) {
  if (!rounding.change_at_least) return {};
  const Printing& way = rounding.printing;
  const bool in_last_place = !way.step && !way.zero_limit && !way.correlation_step &&
                             way.arithmetic == Binary::none && way.cutting == Cutting::no && !way.carried;
  std::string text =
      fmt::format(" Some entry must change by at least {} {}", rounding.change_at_least->str(),
                  in_last_place ? "units of its last place" : "times the width allowed for it");
  if (rounding.change_at_most)
    text += fmt::format(", and changes of {} are enough", rounding.change_at_most->str());
  const bool within_a_unit = rounding.change_at_most && *rounding.change_at_most <= Decimal(1);
  return text + (within_a_unit ? ". That is so little that the digits may have been rounded twice." : ".");
}

std::string beyond_rounding(const Table& table, const Rounding& rounding) {
  const Printing& way = rounding.printing;
  const std::string advice = way.is_stated
                                 ? ""
                                 : fmt::format(" If it was printed in another way, say so with {} or {}.",
                                               option("digits"), option("step"));
  if (way.uniform.exact && !way.step)
    return "Its entries are whole numbers, and so are taken as exact." + advice;
  return fmt::format("No valid matrix rounds to the table, taken as {}{}.{}{}", in_words(way, table.matrix),
                     way.is_stated ? "" : ", which is the loosest printing that its digits point to",
                     size_of_fault(rounding), advice);
}

Finding indefiniteness(const Table& table, const Audit& audit) {
  const Spectrum& spectrum = *audit.spectrum;
  const double smallest = spectrum.eigenvalues.front();
  const std::string fact = fmt::format("As printed, the table has {} ({}{}). ",
                                       counted(spectrum.inertia.negative, "negative eigenvalue"),
                                       spectrum.inertia.negative > 1 ? "the lowest is " : "",
                                       is_below_range(smallest) ? spectrum.smallest : estimate(smallest));
  if (audit.rounding_is(RoundingAnswer::explains)) {
    return finding::kOverRounded({}, fmt::format("{}A valid matrix rounds to the table, taken as {}. So its "
                                                 "printing is enough to explain why it is indefinite.",
                                                 fact, in_words(audit.rounding->printing, table.matrix)));
  }
  if (audit.rounding_is(RoundingAnswer::cannot_explain)) {
    if (table.printing.carried)
      return fault_of_sum(table, *audit.rounding, fact, beyond_rounding(table, *audit.rounding));
    const auto& sets = audit.rounding->unexplained_sets;
    return finding::kBeyondRounding(sets.empty() ? std::vector<std::string>{} : table.keys(sets.front()),
                                    fact + beyond_rounding(table, *audit.rounding));
  }
  const bool is_noise = audit.printing->arithmetic == Binary::double_precision &&
                        smallest > -1e-14 * spectrum.eigenvalues.back();
  return finding::kIndefinite(
      {}, fact +
              (audit.rounding ? "Whether rounding explains this was not decided within the budget."
                              : "Whether rounding explains this was not asked.") +
              (is_noise ? " The fault is of the size of double-precision noise, as in a singular matrix that "
                          "is computed in floating point and printed in full."
                        : ""));
}

std::optional<Finding> singular_by_construction(const Subject& subject, const Audit& audit) {
  const Table& table = subject.table;
  if (table.names_constants) return std::nullopt;  // their definitions say more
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
  const RowClasses& classes = subject.rows.classes;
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
  const bool is_rounded = table.kind == TableKind::correlation && !audit.printing->uniform.exact;
  if (is_rounded && thresholds.digits > audit.published_digits) {
    findings.push_back(finding::kFewDigits(
        {}, fmt::format("The coefficients have {}; the threshold for safe rounding is {}{}. {}",
                        counted(std::max(0, *audit.published_digits), "decimal"), at_least,
                        *thresholds.digits, caveat)));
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

std::vector<Finding> draw_conclusions(const Subject& subject, const Audit& audit) {
  const Table& table = subject.table;
  std::vector<Finding> findings;
  if (audit.is_indefinite()) findings.push_back(indefiniteness(table, audit));
  if (auto found = singular_by_construction(subject, audit)) findings.push_back(*found);
  add_digit_findings(table, audit, findings);

  if (const Indices exact = table.exact_positions(); !exact.empty()) {
    const std::size_t correlated = table.constraining_positions().size() + exact.size() - table.size();
    findings.push_back(finding::kExactQuantities(
        table.keys(exact),
        fmt::format("{} exact, {}.", counted(exact.size(), "quantity is", "quantities are"),
                    correlated == 0 ? "and left out of the thresholds"
                                    : fmt::format("but the table correlates {} with others", correlated))));
  }
  if (audit.census && !audit.census->quadruples) {
    findings.push_back(finding::kCensusSkipped(
        {}, fmt::format("The census of {} was skipped. The table has {} distinct rows; the limits are {} for "
                        "triples, {} for quadruples, and {} million determinants that need long integers.",
                        audit.census->triples ? "quadruples" : "triples and quadruples",
                        audit.census->distinct_rows, kMostRowsForTriples, kMostRowsForQuadruples,
                        kMostLongDeterminants / 1'000'000)));
  }
  return findings;
}

}  // namespace constaudit
