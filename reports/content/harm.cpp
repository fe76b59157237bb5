#include <algorithm>

#include "reports/content/examples.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

std::string two_digits(double number) { return Decimal::significant(exact_rational(number), 2).plain(); }

/// Said only where the counts show it: with unrounded correlations, at least half as many are still wrong.
bool decimals_alone_would_not_help(const HarmByCause& harm) {
  return harm.as_printed > 0 && 2 * harm.by_uncertainties >= harm.as_printed;
}

Listing causes_in_one_release(const ReleaseExtras& extras) {
  const HarmByCause& harm = extras.harm;
  const auto uncertainties = [](std::size_t count) {
    return counted(count, "uncertainty", "uncertainties") + ", by more than a factor of two";
  };
  Listing listing{{}, {{"What is rounded"}, {"Wrong"}}};
  listing.rows = {
      {"the values alone", counted(harm.by_values, "value") + ", by more than the listed uncertainty"},
      {"the uncertainties alone", uncertainties(harm.by_uncertainties)},
      {"the correlations alone", uncertainties(harm.by_correlations)},
      {"the last two, as printed", uncertainties(harm.as_printed)}};
  return listing;
}

/// The example that can be shown for the most releases.
std::optional<Figure> figure_of_ratios(const Material& material) {
  std::vector<RatioColumn> best;
  const FamiliarExample* example = nullptr;
  for (std::size_t k = 0; k < familiar_examples().size(); ++k) {
    std::vector<RatioColumn> columns;
    for (const auto& [release, extras] : material.extras) {
      if (k < extras.example_ratios.size() && extras.example_ratios[k])
        columns.push_back({release, *extras.example_ratios[k]});
    }
    if (columns.size() <= best.size()) continue;
    best = std::move(columns);
    example = &familiar_examples()[k];
  }
  if (example == nullptr) return std::nullopt;
  return ratios_figure(best,
                       "The uncertainty of " + markup(example->formula) +
                           " from each release's printed uncertainties and correlations, divided by the "
                           "listed one. It should be 1. Where it says < 0, the variance is negative.");
}

Blocks causes_by_release(const Material& material) {
  Listing listing{
      markup("We test a release on formulas whose answer it lists itself. For example, "
             "*α*/*a*_{0} is 4π*R*_{∞}, so it must come out with the relative uncertainty of *R*_{∞}. "
             "We try every such product or quotient of two constants. To tell the three roundings apart, "
             "we leave one kind of number as printed, and take the other two from the recovered release. "
             "A value counts as wrong if it is off by more than its listed uncertainty, "
             "and an uncertainty if it is off by more than a factor of two."),
      {{"Release"},
       {"Formulas", true},
       {"Wrong values", true},
       {"Wrong uncertainties", true},
       {"By uncertainties alone", true},
       {"By correlations alone", true}}};
  std::vector<std::string> built_in;
  for (auto release = material.extras.rbegin(); release != material.extras.rend(); ++release) {
    const HarmByCause& harm = release->second.harm;
    if (harm.tried == 0) continue;
    auto& row = listing.rows.emplace_back(1, release->first);
    for (const std::size_t count :
         {harm.tried, harm.by_values, harm.as_printed, harm.by_uncertainties, harm.by_correlations})
      row.emplace_back(std::to_string(count));
    if (release->second.lacks_listing || release->second.lacks_matrix)
      built_in.insert(built_in.begin(), release->first);
  }
  if (listing.rows.empty()) return {};
  Text note =
      "The wrong uncertainties are those from the numbers as printed. The last two columns do not add up to "
      "them: either rounding can spoil a formula, and the two can cancel.";
  if (!built_in.empty()) {
    note += fmt::format(
        " For {}, our built-in release, rounded as NIST printed it, "
        "stands in for a file that is not loaded.",
        span_of(built_in, material.releases()));
  }
  Blocks blocks = {Heading{2, "Which rounding does the harm"}, std::move(listing), Paragraph{note, true}};
  if (auto figure = figure_of_ratios(material)) blocks.emplace_back(std::move(*figure));
  return blocks;
}

const RecoveredThreshold* threshold_named(const ReleaseExtras& extras, std::string_view name) {
  const auto found = std::find_if(extras.thresholds.begin(), extras.thresholds.end(),
                                  [&](const RecoveredThreshold& any) { return any.table_name == name; });
  return found == extras.thresholds.end() ? nullptr : &*found;
}

std::string decimals_in_words(const RecoveredThreshold* threshold) {
  if (threshold == nullptr) return "–";
  return threshold->digits ? std::to_string(*threshold->digits) : "none";
}

Blocks thresholds_by_release(const Material& material, const Wording& wording) {
  const Group* group = material.groups.empty() ? nullptr : &material.groups.front();
  Listing listing{
      "No number of decimals is safe for a whole matrix. Its constants are functions of about 30 independent "
      "ones, so it is singular by construction, and rounding at any place can make it indefinite. "
      "Thresholds do exist for smaller sets. These are the decimals at which the recovered "
      "correlations are sure to stay valid:",
      {{"Release"},
       {"Printed", true},
       {"Whole matrix", true},
       {"Independent constants", true},
       {"Their number", true},
       {"Their least eigenvalue", true}}};
  if (group != nullptr) listing.columns.push_back({group_title(*group, wording), true});
  std::vector<std::string> singular;
  std::vector<std::string> partial;
  std::vector<std::string> unknown;
  for (auto release = material.extras.rbegin(); release != material.extras.rend(); ++release) {
    const auto& [name, extras] = *release;
    const RecoveredThreshold* independent = threshold_named(extras, kIndependent);
    if (independent == nullptr) {
      unknown.insert(unknown.begin(), name);
      continue;
    }
    auto& row = listing.rows.emplace_back(std::vector<Text>{
        name, extras.printed_decimals > 0 ? std::to_string(extras.printed_decimals) : "–",
        decimals_in_words(threshold_named(extras, kWholeMatrix)), decimals_in_words(independent),
        std::to_string(independent->n), wording.estimated(independent->min_eigenvalue, 2)});
    if (group == nullptr) continue;
    const RecoveredThreshold* members = threshold_named(extras, std::string(kGroupPrefix) + group->name);
    row.emplace_back(decimals_in_words(members));
    if (members != nullptr && members->is_singular_at_first_order) singular.insert(singular.begin(), name);
    if (members != nullptr && members->n < group->keys.size()) partial.insert(partial.begin(), name);
  }
  if (listing.rows.empty()) return {};
  Text text =
      "A threshold keeps a table valid; it does not make every result from it accurate. "
      "Another choice of the independent constants would have another threshold.";
  if (!singular.empty()) {
    text += fmt::format(" In {}, one of ", span_of(singular, material.releases())) +
            group_title(*group, wording) +
            " is a function of the others. Only the terms of second order keep their matrix from being "
            "singular, which is why it needs so many decimals.";
  }
  if (!partial.empty())
    text += fmt::format(" In {}, the last column is for the members that are not exact.",
                        span_of(partial, material.releases()));
  if (!unknown.empty())
    text += fmt::format(" We have no recovery of {}, and so no thresholds.", list_in_words(unknown));
  return {Heading{2, "How many decimals are safe"}, std::move(listing), Paragraph{text}};
}

}  // namespace

Blocks harm_in_summary(const Material& material) {
  Text text = Text("Does it matter?", Run::bold) + " ";
  const auto* latest = material.latest_with_harm();
  if (latest == nullptr) {
    return {Paragraph{text + "An uncertainty that is computed from an invalid table can be far too small, or "
                             "even imaginary, when the quantities' contributions nearly cancel."}};
  }
  const auto& [release, extras] = *latest;
  text += "Rounding does no harm to one constant alone, but it can to a formula in several.";
  if (extras.example) {
    const FamiliarExample& example = familiar_examples().front();
    text += " Compute " + Text(example.name) + ", " + markup(example.formula) +
            fmt::format(
                ", from the printed numbers of {}: its value is {} listed uncertainties off, and it has {}.",
                release, two_digits(extras.example->value_shift), ratio_in_words(extras.example->as_printed));
  }
  text += fmt::format(
      " The values, the uncertainties and the correlations are all rounded, and only the last can "
      "give a negative eigenvalue. Of {} products and quotients whose answer CODATA {} also lists, "
      "this many come out wrong:",
      extras.harm.tried, release);
  Listing causes = causes_in_one_release(extras);
  causes.caption = std::move(text);
  Blocks blocks = {std::move(causes)};
  if (decimals_alone_would_not_help(extras.harm)) {
    blocks.emplace_back(
        Paragraph{"So more decimals in the correlations alone would not cure this, "
                  "and no number of them is safe for a whole matrix."});
  }
  return blocks;
}

Blocks harm_section(const Material& material, const Wording& wording) {
  Blocks blocks = causes_by_release(material);
  append(blocks, thresholds_by_release(material, wording));
  if (!blocks.empty()) blocks.insert(blocks.begin(), Heading{1, "What rounding does to a release"});
  return blocks;
}

}  // namespace constaudit
