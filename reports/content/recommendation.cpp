#include "reports/bundle/format.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/sources.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

Blocks rule_for_publishing() {
  const Text rule = markup(
      "Publish a set of independent quantities, with their values, uncertainties and correlations, as a file "
      "at full precision, and give every other quantity as a formula in them. Where the correlations of *n* "
      "such quantities are printed, keep enough decimals *N* that "
      "0.5\u00A0(*n*\u00A0−\u00A01)\u00A0×\u00A010^{−*N*} is below the smallest eigenvalue of their matrix, "
      "and check that the printed table has no negative eigenvalue. Mark every other rounded table as being "
      "for reading, and not for computing.");
  return {Heading{2, "A rule for publishing"},
          Paragraph{"We propose that a committee adopt these three sentences. " + rule.styled(Run::bold)}};
}

/// "0.021%", rounded up.
std::string percent_at_most(double share) {
  return Decimal::significant(exact_rational(100 * share), 2, Round::up).plain() + "%";
}

Listing recommended_values(const Table& table, const Wording& wording) {
  Listing listing{{}, {{"Number and constant"}, {"Value"}}};
  listing.is_reference = true;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Quantity& quantity = table.quantities[i];
    const Constant* known = wording.glossary.find(quantity.key);
    const bool has_symbol = known != nullptr && !known->symbol.empty();
    listing.rows.push_back({Text(std::to_string(i + 1), Run::bold) + "  " + quantity.name +
                                (has_symbol ? ", " + wording.constant(quantity.key) : ""),
                            wording.value(quantity)});
  }
  return listing;
}

/// Most are zero, and the whole triangle would not fit across a page.
Listing recommended_correlations(const Recommended& recommended, const Wording& wording) {
  const Table& table = recommended.table;
  Listing listing{
      fmt::format("Their correlations, to {}. Each row gives the numbers of earlier constants, in "
                  "bold, and the coefficients. Every pair that is not shown is zero:",
                  counted(recommended.decimals, "decimal")),
      {{"No.", true}, {"Correlations"}}};
  listing.is_reference = true;
  for (std::size_t i = 0; i < table.size(); ++i) {
    std::vector<Text> pairs;
    for (std::size_t j = 0; j < i; ++j) {
      if (table.matrix(i, j).is_zero()) continue;
      pairs.push_back(Text(fmt::format("{}:", j + 1), Run::bold) + "\u00A0" +
                      wording.number(table.matrix(i, j).plain()));
    }
    if (!pairs.empty()) listing.rows.push_back({std::to_string(i + 1), join(pairs, ",  ")});
  }
  return listing;
}

/// Sentences on the files that the recovery of a release rests on; empty if they are NIST's own, and whole.
Text reservations_about(const std::string& release, const Material& material, const Wording& wording) {
  const Entry* matrix = material.main_matrix(release);
  const std::string& reservations = material.extras.at(release).reservations;
  if (!reservations.empty()) return " " + wording.message({}, reservations);
  return matrix != nullptr && !matrix->is_original()
             ? " Its correlations rest on a copy, not on NIST's own file."
             : "";
}

Blocks table_to_publish(const Material& material, const Wording& wording) {
  const Recommended& recommended = *material.recommended;
  const Table& table = recommended.table;
  const Text text =
      fmt::format(
          "This is CODATA {} in the form that the rule asks for. It is proved valid as printed here. "
          "To first order, it gives all {} inexact constants of the recovered release: "
          "each value to within {} of its uncertainty, and each uncertainty to within {}. ",
          table.id.release, recommended.constants, percent_at_most(recommended.largest_shift_of_value),
          percent_at_most(recommended.largest_shift_of_uncertainty)) +
      Text("The digits beyond those that CODATA printed are our reconstruction.", Run::bold) +
      " They keep the numbers consistent with each other, but many are not pinned down, so the task group "
      "should put its own in their place. The same table is in " +
      in_bundle(kRecommendedFile) + "." + reservations_about(table.id.release, material, wording);
  Blocks blocks = {Heading{2, "The table for CODATA " + table.id.release}, Paragraph{text},
                   recommended_values(table, wording)};
  if (Listing pairs = recommended_correlations(recommended, wording); !pairs.rows.empty())
    blocks.emplace_back(std::move(pairs));
  return blocks;
}

}  // namespace

Blocks recommendation_section(const Material& material, const Wording& wording) {
  Blocks blocks = {Heading{1, "What we recommend"}};
  append(blocks, rule_for_publishing());
  if (material.recommended) append(blocks, table_to_publish(material, wording));
  return blocks;
}

}  // namespace constaudit
