#include "reports/content/pdg_fit.hpp"

#include <algorithm>

#include "core/model/names.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

Listing listing_of_stages(const std::vector<RedoneStage>& stages) {
  Listing listing{"The stages of the fit", {{"Stage"}, {"Data", true}, {"χ²", true}, {"ν", true}}};
  if (stages.front().printed) {
    listing.caption +=
        ", and their largest differences from the printed ones. "
        "That of a value is in units of its uncertainty";
    listing.columns.insert(
        listing.columns.end(),
        {{"Printed χ²", true}, {"Value", true}, {"Scale factor", true}, {"Correlation", true}});
  }
  for (const RedoneStage& stage : stages) {
    auto& row = listing.rows.emplace_back(
        std::vector<Text>{std::string(title_of(stage.stage)), std::to_string(stage.data),
                          to_hundredths(stage.chi_squared), std::to_string(stage.degrees_of_freedom)});
    if (const auto& printed = stage.printed)
      row.insert(row.end(),
                 {printed->chi_squared.str(), fmt::format("{:.3f}", printed->value),
                  fmt::format("{:.3f}", printed->scale_factor), fmt::format("{:.4f}", printed->correlation)});
    row.resize(listing.columns.size());
  }
  return listing;
}

std::string comparison_in_words(const RedoneStage& stage) {
  const StageComparison& printed = *stage.printed;
  const bool are_all = printed.coefficients_reproduced == printed.coefficients;
  return fmt::format(
      "The {} {} the printed χ² and values, and {} {} of its correlations round to the printed ones.",
      title_of(stage.stage), printed.agrees ? "gives back" : "does not give back",
      are_all ? "all" : fmt::format("{} of", printed.coefficients_reproduced), printed.coefficients);
}

Listing listing_of_safe_form(const SafeForm& form) {
  Listing listing{"The results in a form that is safe to publish",
                  {{"Key"}, {"Value", true}, {"Correlations with the rows above, in their order"}}};
  for (std::size_t i = 0; i < form.table.size(); ++i) {
    std::vector<Text> coefficients;
    coefficients.reserve(i);
    for (std::size_t j = 0; j < i; ++j)
      coefficients.push_back(typeset_number(form.table.matrix(i, j).plain()));
    const Quantity& quantity = form.table.quantities[i];
    listing.rows.push_back(
        {quantity.key, typeset_number(concise(*quantity.measured, true)), join(coefficients, ", ")});
  }
  return listing;
}

}  // namespace

Blocks stages_in_words(const Adjustment& adjustment) {
  const std::vector<RedoneStage>& stages = adjustment.stages;
  if (stages.empty() || (stages.size() == 1 && !stages.front().printed)) return {};
  std::vector<std::string> sentences;
  for (const RedoneStage& stage : stages) {
    if (stage.printed) sentences.push_back(comparison_in_words(stage));
  }
  Blocks blocks = {listing_of_stages(stages)};
  if (!sentences.empty()) blocks.emplace_back(Paragraph{join(sentences, " ")});
  return blocks;
}

std::string safe_form_in_words(const SafeForm& form) {
  const bool is_one = form.left_out.size() == 1;
  return fmt::format(
      "The covariance is singular because of the constraints, so no rounding of all its correlations is "
      "safe. It can be published without {}, which {} from the rest{}.",
      list_in_words(form.left_out), is_one ? "follows" : "follow",
      form.table.size() > 1 ? fmt::format(", and with the other correlations to {} or more",
                                          counted(std::max(form.decimals, 1), "decimal"))
                            : "");
}

Blocks redone_fit_in_report(const Entry& entry, const std::function<std::optional<Adjustment>()>& redo) {
  const Heading heading{2, entry.id().release};
  std::optional<Adjustment> fit;
  try {
    fit = redo();
  } catch (const Error& error) {
    return {heading, Paragraph{fmt::format("This fit could not be redone: {}.", error.what())}};
  }
  if (!fit) return {};
  Blocks blocks = {heading};
  if (const auto& verdict = entry.summary.verdict) {
    blocks.emplace_back(Paragraph{
        Text(fmt::format(
            "As printed, the correlations of the first fit's {} are {}, with the smallest eigenvalue ",
            counted(entry.revision.n, "parameter"), replace_all(name_of(*verdict), "_", " "))) +
        typeset_number(estimate(entry.summary.min_eigenvalue)) +
        ". Before rounding, those of our fit are valid."});
  }
  append(blocks, stages_in_words(*fit));
  if (fit->safe_form && fit->stages.front().printed->agrees) {
    blocks.emplace_back(Paragraph{safe_form_in_words(*fit->safe_form) +
                                  " The table below is proved to be positive definite."});
    blocks.emplace_back(listing_of_safe_form(*fit->safe_form));
  }
  return blocks;
}

Blocks redone_fits_section(const Material& material) {
  const auto entries = material.where([](const Entry& entry) { return !entry.redone_fit.empty(); });
  if (entries.empty()) return {};
  Blocks blocks = {
      Heading{1, "The Particle Data Group's fits, redone"},
      Paragraph{"A report of PDG's fit program lists its equations and measurements, "
                "so we have redone each fit from them. These are working fits, and not published editions. "
                "The command “constaudit adjust --pdg FILE -o fit.csv” writes the unrounded results, "
                "with a covariance matrix that is valid as written."}};
  for (const Entry* entry : entries) append(blocks, entry->redone_fit);
  return blocks;
}

}  // namespace constaudit
