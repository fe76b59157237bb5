#include "cli/support/results.hpp"

#include <nlohmann/json.hpp>

#include "cli/support/budget.hpp"
#include "cli/support/console.hpp"
#include "core/base/text.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

std::string with_unit(const Quantity& result) {
  const Measurement& measured = *result.measured;
  return fmt::format("{}{}{}{}", measured.uncertain() ? to_two_digits(measured) : concise(measured, true),
                     result.unit.empty() ? "" : " ", result.unit, measured.uncertain() ? "" : " (exact)");
}

Blocks results_on_screen(const Table& table) {
  Blocks blocks;
  Listing listing{{}, {{"Result"}, {"Value", true}}};
  const bool has_units =
      std::ranges::any_of(table.quantities, [](const Quantity& result) { return !result.unit.empty(); });
  if (has_units) listing.columns.push_back({"Unit"});
  const DecimalMatrix r = correlations_for_reading(table);
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Quantity& result = table.quantities[i];
    if (table.size() == 1) blocks.emplace_back(Paragraph{result.key + " = " + with_unit(result)});
    listing.columns.push_back({fmt::format("r with {}", result.key), true});
    auto& row = listing.rows.emplace_back(std::vector<Text>{result.key, to_two_digits(*result.measured)});
    if (has_units) row.emplace_back(result.unit);
    for (std::size_t j = 0; j < table.size(); ++j) row.emplace_back(j <= i ? r(i, j).plain() : "");
  }
  if (table.size() > 1) {
    blocks.emplace_back(std::move(listing));
    blocks.emplace_back(Paragraph{
        "These numbers are rounded for reading. To compute with them together, write them in full with -o."});
  }
  blocks.emplace_back(Paragraph{join(table.reading, "; ") + ".", true});
  return blocks;
}

}  // namespace

void print_siunitx(const PropagateResult& result) {
  const Table& table = result.propagated.table;
  std::string latex = join(result.siunitx, "\n") + "\n% " + squeeze(join(table.reading, "; ")) + ".\n";
  if (table.inexact_positions().size() > 1)
    latex += "% These lines leave out the correlations of the results.\n";
  print(latex + "% " + squeeze(result.citation) + "\n");
}

void print_results(const PropagateResult& result, Afterword afterword) {
  if (console().json) return print_json(json_of(result));
  if (!prints_to_terminal() && afterword == Afterword::none) return print(result.written.csv);
  Blocks blocks = results_on_screen(result.propagated.table);
  if (afterword != Afterword::none)
    append(blocks, budgets_in_words(result.propagated, afterword == Afterword::budget_and_coverage));
  print(blocks);
}

}  // namespace constaudit
