#include "core/base/text.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/pdg_fit/report.hpp"

namespace constaudit {
namespace {

Contents read_fit_report(const Input& input) {
  const FitReport report(input.text);
  Contents contents;
  for (Table& table : report.input_correlations()) {
    table.id.name.insert(0, kInputsPrefix);
    contents.tables.push_back(std::move(table));
  }
  for (PrintedStage& stage : report.printed().stages) {
    contents.tables.push_back(std::move(stage.parameters));
    try {
      if (auto nodes = report.node_correlations(stage.stage)) contents.tables.push_back(std::move(*nodes));
    } catch (const Error& error) {
      contents.problems.push_back(
          fmt::format("the nodes of the {}: {}", title_of(stage.stage), error.what()));
    }
  }
  for (Table& table : contents.tables) {
    table.id = {"PDG", report.title(), table.id.name};
    table.title = fmt::format("{}, {}", report.title(), table.id.name);
    table.citation = "Particle Data Group, working report of its fit program, " + report.title();
  }
  return contents;
}

}  // namespace

Format pdg_fit_format() {
  return {"pdg-fit", "a report of PDG's fit program", Medium::text,
          [](const Input& input) {
            return Fit::when(is_pdg_fit_report(input.text), Fit::certain,
                             "it begins with a table of input parameters");
          },
          read_fit_report};
}

}  // namespace constaudit
