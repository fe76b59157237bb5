#include "cli/support/adjustment.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "cli/support/budget.hpp"
#include "core/base/text.hpp"
#include "reports/content/adjustment.hpp"
#include "reports/content/pdg_fit.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

/// Smaller shares are added up in one row, which keeps a budget of a hundred data to a few lines.
constexpr double kLeastShareShown = 0.01;
constexpr std::size_t kMostInputsNamed = 3;
/// An uncertainty with more was computed, and not typed.
constexpr int kMostTypedDigits = 4;

std::string two_digits_of(const Decimal& size) {
  return size.is_zero() ? "0" : Decimal::significant(size.rational(), 2).str();
}

Text as_measured(const Datum& datum) {
  const Measurement& measured = datum.measured;
  if (const auto& bar = datum.asymmetric)
    return fmt::format("{} +{} −{}", measured.value.str(), two_digits_of(bar->up), two_digits_of(bar->down));
  const int digits = measured.uncertainty->leading_place() + 1 +
                     std::max(measured.value.decimals(), measured.uncertainty->decimals());
  return measured.is_combined || digits > kMostTypedDigits ? to_two_digits(measured)
                                                           : concise(measured, true);
}

/// Adds a column before the last one, with a cell for each row.
template <typename Cell>
void insert_column(Listing& listing, const char* head, const Cell& cell_of) {
  listing.columns.insert(listing.columns.end() - 1, {head, true});
  for (std::size_t r = 0; r < listing.rows.size(); ++r)
    listing.rows[r].insert(listing.rows[r].end() - 1, cell_of(r));
}

Listing listing_of_data(const AdjustResult& result) {
  const Adjustment& fit = result.fit;
  Listing listing{
      "The data. A residual is measured minus fitted, in units of the expanded uncertainty. "
      "The largest come first",
      {{"Label"},
       {"Measured", true},
       {"Unit"},
       {"Expansion", true},
       {"Residual", true},
       {fit.weight(0) ? "Weight" : "Self-sensitivity", true},
       {"Source"}}};
  const Indices order = fit.by_disagreement();
  for (const std::size_t i : order) {
    const Datum& datum = result.problem.data[i];
    const double residual = std::fabs(fit.residuals[i].normalized) < 0.005 ? 0 : fit.residuals[i].normalized;
    const double sensitivity = fit.residuals[i].self_sensitivity;
    listing.rows.push_back(
        {datum.label, as_measured(datum), typeset_unit(datum.unit), datum.expansion.str(),
         (residual > 0 ? "+" : "") + typeset_number(to_hundredths(residual)),
         typeset_number(fmt::format("{:.3f}", std::fabs(sensitivity) < 5e-4 ? 0 : sensitivity)),
         datum.source});
  }
  if (fit.stages.size() > 1) {
    insert_column(listing, "Scale", [&](std::size_t r) -> Text {
      const Residual& residual = fit.residuals[order[r]];
      return residual.is_in_scale_factor ? to_hundredths(residual.scale) : "weak";
    });
  }
  return listing;
}

Listing unknowns_with_factors(const AdjustResult& result) {
  const Adjustment& fit = result.fit;
  Listing listing = listing_of_unknowns(result.problem, fit, result.shifts, "the fit as it was");
  const auto position = [&](std::size_t r) { return *fit.table.find(listing.rows[r].front().characters()); };
  if (fit.stages.size() > 1)
    insert_column(listing, "Scale factor",
                  [&](std::size_t r) -> Text { return to_hundredths(fit.scale_factors[position(r)]); });
  if (!fit.effective_degrees_of_freedom.empty()) {
    insert_column(listing, "Degrees of freedom", [&](std::size_t r) -> Text {
      const auto& degrees = fit.effective_degrees_of_freedom[position(r)];
      return degrees ? fmt::format("{:.1f}", *degrees) : "∞";
    });
  }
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

Listing listing_of_sources(const Adjustment& fit) {
  Listing listing{"The uncertainty by source. The parts add in quadrature",
                  {{"Unknown"}, {"Source"}, {"Part", true}, {"Share of variance", true}}};
  for (std::size_t k = 0; k < fit.by_source.size(); ++k) {
    std::string key = fit.table.quantities[k].key;
    for (const SourcePart& part : fit.by_source[k])
      listing.rows.push_back({std::exchange(key, ""), part.source,
                              typeset_number(two_digits_of(part.uncertainty)), as_percent(part.share)});
  }
  return listing;
}

Listing listing_of_equivalence(const AdjustResult& result) {
  Listing listing{
      "The degrees of equivalence: each datum minus the mean, with the expanded uncertainty (k = 2) of that",
      {{"Label"}, {"Difference", true}, {"U", true}, {"Difference / U", true}}};
  for (std::size_t i = 0; i < result.problem.data.size(); ++i) {
    const Measurement& degree = result.fit.random_effects->degrees_of_equivalence[i];
    const Decimal expanded = *degree.uncertainty * Decimal(2);
    const Decimal shown = Decimal::significant(expanded.rational(), 2);
    listing.rows.push_back(
        {result.problem.data[i].label, typeset_number(degree.value.rounded(shown.decimals()).str()),
         typeset_number(shown.str()),
         typeset_number(to_hundredths(degree.value.approximate() / expanded.approximate()))});
  }
  return listing;
}

std::vector<std::string> treatment_in_words(const AdjustResult& result) {
  const Adjustment& fit = result.fit;
  std::vector<std::string> sentences;
  for (const std::string& remark : fit.remarks)
    sentences.push_back(
        fmt::format("{}{}.", static_cast<char>(std::toupper(remark.front())), remark.substr(1)));
  if (const auto& effects = fit.random_effects) {
    sentences.push_back(
        effects->dark_uncertainty.is_zero()
            ? "The data scatter no more than their uncertainties allow, so the dark uncertainty is zero."
            : fmt::format("By the method of DerSimonian and Laird, the dark uncertainty {} is added to each "
                          "datum's in quadrature. The χ² above is without it.",
                          two_digits_of(effects->dark_uncertainty)));
  }
  std::vector<std::string> constraints;
  for (const Constraint& constraint : result.problem.constraints) constraints.push_back(constraint.text);
  if (fit.safe_form)
    sentences.push_back(fmt::format("The fit holds {} exactly. {}", list_in_words(constraints),
                                    safe_form_in_words(*fit.safe_form)));
  return sentences;
}

/// Many tables of correlations that are all in order get one sentence.
Blocks summary_of(Adjustment fit) {
  const auto is_valid = [](const InputAudit& input) { return !input.largest_change; };
  if (fit.inputs.size() <= kMostInputsNamed || !std::all_of(fit.inputs.begin(), fit.inputs.end(), is_valid))
    return adjustment_in_words(fit);
  const std::size_t count = std::exchange(fit.inputs, {}).size();
  Blocks blocks = adjustment_in_words(fit);
  blocks.emplace_back(
      Paragraph{fmt::format("All {} tables of correlations among the data are positive definite.", count)});
  return blocks;
}

}  // namespace

Blocks account_of_adjustment(const AdjustResult& result) {
  const Adjustment& fit = result.fit;
  Blocks blocks = summary_of(fit);
  if (!result.problem.title.empty()) blocks.insert(blocks.begin(), Heading{1, result.problem.title});
  if (const auto sentences = treatment_in_words(result); !sentences.empty())
    blocks.emplace_back(Paragraph{join(sentences, " ")});
  append(blocks, stages_in_words(fit));
  blocks.emplace_back(unknowns_with_factors(result));
  if (!fit.by_source.empty()) blocks.emplace_back(listing_of_sources(fit));
  if (result.has_budget) blocks.emplace_back(listing_of_shares(result));
  if (fit.random_effects) blocks.emplace_back(listing_of_equivalence(result));
  blocks.emplace_back(listing_of_data(result));
  return blocks;
}

}  // namespace constaudit
