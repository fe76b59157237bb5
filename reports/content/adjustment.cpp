#include "reports/content/adjustment.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/names.hpp"

namespace constaudit {
namespace {

/// With its sign, unless it rounds to zero.
Text signed_hundredths(double value) {
  return std::fabs(value) < 0.005 ? "0.00" : typeset_number(fmt::format("{:+.2f}", value));
}

std::string input_in_words(const InputAudit& input) {
  if (!input.largest_change)
    return fmt::format("The correlations {}, of {} data, are positive definite.", quote(input.name), input.n);
  return fmt::format(
      "The correlations {}, of {} data, are {} as printed; their smallest eigenvalue is {}. The fit uses a "
      "positive definite matrix that rounds to them, and that differs from them by at most {}.",
      quote(input.name), input.n, name_of(input.verdict), estimate(input.min_eigenvalue),
      estimate(*input.largest_change, 2));
}

std::string scale_factor_in_words(const Adjustment& adjustment) {
  std::vector<std::string> imprecise;
  for (const Residual& residual : adjustment.residuals) {
    if (!residual.is_in_scale_factor) imprecise.push_back(residual.label);
  }
  std::string text;
  if (adjustment.scale_factor > 1)
    text = fmt::format(" The uncertainty includes the scale factor {:.2f}.", adjustment.scale_factor);
  if (!imprecise.empty())
    text += fmt::format(" The scale factor leaves out {} as too imprecise.", list_in_words(imprecise));
  return text;
}

}  // namespace

Blocks adjustment_in_words(const Adjustment& adjustment) {
  const auto birge = adjustment.birge_ratio();
  Blocks blocks = {Paragraph{fmt::format(
      "The fit of {} to {} gives χ² = {} with {}{}.{}", counted(adjustment.table.size(), "unknown"),
      counted(adjustment.residuals.size(), "datum", "data"), to_hundredths(adjustment.wide_chi_squared()),
      counted(adjustment.degrees_of_freedom, "degree of freedom", "degrees of freedom"),
      birge ? ", and a Birge ratio of " + to_hundredths(*birge) : "", scale_factor_in_words(adjustment))}};
  std::vector<std::string> sentences;
  sentences.reserve(adjustment.inputs.size() + 1);
  for (const InputAudit& input : adjustment.inputs) sentences.push_back(input_in_words(input));
  if (const auto& choice = adjustment.choice) {
    sentences.push_back(fmt::format(
        "To first order, any other matrix within that rounding would move no unknown by more than {} of its "
        "uncertainty, no uncertainty by more than {}%, and χ² by no more than {}.",
        estimate(choice->value, 2), estimate(100 * choice->uncertainty, 2),
        estimate(choice->chi_squared, 2)));
  }
  if (!sentences.empty()) blocks.emplace_back(Paragraph{join(sentences, " ")});
  return blocks;
}

Listing listing_of_unknowns(const AdjustmentProblem& problem, const Adjustment& adjustment,
                            const std::vector<Shift>& shifts, const std::string& compared_with) {
  Listing listing{"The unknowns", {{"Key"}, {"Value", true}, {"Unit"}}};
  if (shifts.empty()) {
    listing.columns.push_back({"Name"});
  } else {
    listing.caption += fmt::format(". The shift is from {}, in units of its uncertainty", compared_with);
    listing.columns.insert(listing.columns.end(), {{"Shift", true}, {"Ratio of uncertainties", true}});
  }
  for (const Unknown& unknown : problem.unknowns) {
    if (unknown.is_auxiliary) continue;
    const Measurement& measured = *adjustment.table.quantities[*adjustment.table.find(unknown.key)].measured;
    auto& row = listing.rows.emplace_back(
        std::vector<Text>{unknown.key, typeset_number(to_two_digits(measured)), typeset_unit(unknown.unit)});
    const auto shift = std::find_if(shifts.begin(), shifts.end(),
                                    [&](const Shift& found) { return found.key == unknown.key; });
    if (shifts.empty()) row.emplace_back(unknown.name);
    if (shift != shifts.end())
      row.insert(row.end(), {signed_hundredths(shift->in_uncertainties),
                             fmt::format("{:.2f}", shift->uncertainty_ratio)});
    row.resize(listing.columns.size());
  }
  return listing;
}

}  // namespace constaudit
