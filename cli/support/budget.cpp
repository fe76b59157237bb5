#include "cli/support/budget.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

Listing listing_of(const Quantity& output, const Budget& budget) {
  constexpr std::ptrdiff_t kColumnOfUnits = 2;
  Listing listing{"The budget of " + output.key + ", to first order" +
                      (output.unit.empty() ? "" : ", with the contributions in " + output.unit),
                  {{"Input"},
                   {"Value", true},
                   {"Unit"},
                   {"Distribution"},
                   {"Sensitivity", true},
                   {"Contribution", true},
                   {"Share of variance", true}}};
  for (const Budget::Entry& entry : budget.entries) {
    const auto& degrees = entry.distribution.degrees_of_freedom;
    listing.rows.push_back({entry.input, to_two_digits(entry.measured), entry.unit,
                            entry.measured.exact() ? ""
                                                   : shape_in_words(entry.distribution) +
                                                         (degrees ? fmt::format(", ν = {}", *degrees) : ""),
                            estimate(entry.sensitivity), estimate(entry.contribution, 2),
                            entry.share ? as_percent(*entry.share) : ""});
  }
  if (std::fabs(budget.share_of_correlations) > 1e-12)
    listing.rows.push_back({"(correlations)", "", "", "", "", "", as_percent(budget.share_of_correlations)});
  if (std::ranges::all_of(budget.entries, [](const Budget::Entry& entry) { return entry.unit.empty(); })) {
    listing.columns.erase(listing.columns.begin() + kColumnOfUnits);
    for (auto& row : listing.rows) row.erase(row.begin() + kColumnOfUnits);
  }
  return listing;
}

std::string coverage_in_words(const Quantity& output, const Coverage& coverage, const Budget& budget) {
  const int decimals = 1 - output.measured->uncertainty->leading_place();
  const auto ends = [&](const auto& interval) {
    return fmt::format("{} to {}{}", concise({interval.first.rounded(decimals, Round::down)}, true),
                       concise({interval.second.rounded(decimals, Round::up)}, true),
                       output.unit.empty() ? "" : " " + output.unit);
  };
  const std::string start = fmt::format("The {:g}% coverage interval of {} is from {}",
                                        100 * coverage.probability, output.key, ends(coverage.interval));
  if (coverage.shortest) return fmt::format("{}; the shortest is from {}.", start, ends(*coverage.shortest));
  return fmt::format("{}, with k = {:.2f} for {}.", start, *coverage.factor,
                     budget.degrees_of_freedom
                         ? fmt::format("{:.1f} effective degrees of freedom", *budget.degrees_of_freedom)
                         : "a normal distribution");
}

}  // namespace

std::string as_percent(double share) {
  return fmt::format("{:.1f}%", std::fabs(share) < 5e-4 ? 0 : 100 * share);
}

Blocks budgets_in_words(const Propagated& result, bool lists_inputs) {
  Blocks blocks;
  for (std::size_t k = 0; k < result.budgets.size(); ++k) {
    const Quantity& output = result.table.quantities[k];
    if (lists_inputs && !result.budgets[k].entries.empty())
      blocks.emplace_back(listing_of(output, result.budgets[k]));
    if (!output.measured->uncertain()) continue;
    blocks.emplace_back(Paragraph{result.coverages[k]
                                      ? coverage_in_words(output, *result.coverages[k], result.budgets[k])
                                      : "The trials are too few for a coverage interval."});
  }
  return blocks;
}

}  // namespace constaudit
