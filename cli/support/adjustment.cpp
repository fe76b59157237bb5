#include "cli/support/adjustment.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "cli/support/budget.hpp"
#include "core/base/text.hpp"
#include "reports/content/adjustment.hpp"

namespace constaudit {
namespace {

/// Smaller shares are added up in one row, which keeps a budget of a hundred data to a few lines.
constexpr double kLeastShareShown = 0.01;

Listing worst_residuals_first(const AdjustResult& result) {
  const Listing in_order = listing_of_residuals(result.problem, result.fit);
  Listing listing{in_order.caption + ". The largest come first", in_order.columns};
  for (const std::size_t i : result.fit.by_disagreement()) listing.rows.push_back(in_order.rows[i]);
  return listing;
}

Listing listing_of_shares(const AdjustResult& result) {
  Listing listing{"The data that decide each unknown, with their shares of its variance",
                  {{"Unknown"}, {"Share", true}, {"Datum"}, {"What was measured"}}};
  for (const Unknown& unknown : result.problem.unknowns) {
    if (unknown.is_auxiliary) continue;
    const std::size_t k = *result.fit.table.find(unknown.key);
    std::string key = unknown.key;
    std::vector<double> rest;
    for (const std::size_t i : result.fit.by_share(k)) {
      const Datum& datum = result.problem.data[i];
      const double share = result.fit.shares[k][i];
      if (!key.empty() || std::fabs(share) >= kLeastShareShown) {
        listing.rows.push_back({std::exchange(key, ""), as_percent(share), datum.label, datum.in_words()});
      } else {
        rest.push_back(share);
      }
    }
    const std::string sum = as_percent(std::accumulate(rest.begin(), rest.end(), 0.0));
    if (sum != as_percent(0)) listing.rows.push_back({"", sum, counted(rest.size(), "other"), ""});
  }
  return listing;
}

}  // namespace

Blocks account_of_adjustment(const AdjustResult& result) {
  Blocks blocks = adjustment_in_words(result.fit);
  if (!result.problem.title.empty()) blocks.insert(blocks.begin(), Heading{1, result.problem.title});
  blocks.emplace_back(listing_of_unknowns(result.problem, result.fit, result.shifts, "the fit as it was"));
  if (result.has_budget) blocks.emplace_back(listing_of_shares(result));
  blocks.emplace_back(worst_residuals_first(result));
  return blocks;
}

}  // namespace constaudit
