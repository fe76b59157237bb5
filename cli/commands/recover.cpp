#include "audit/recovery/recover.hpp"

#include <nlohmann/json.hpp>

#include "audit/auditor.hpp"
#include "audit/recovery/use.hpp"
#include "cli/commands/commands.hpp"
#include "cli/support/computed.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "core/json/recovery_json.hpp"
#include "core/model/recovered_figures.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"
#include "reports/csv.hpp"
#include "reports/output.hpp"

namespace constaudit {
namespace {

Blocks recovery_in_words(const Recovery& recovery) {
  const Agreement& agreement = recovery.agreement;
  Blocks blocks = {Paragraph{fmt::format("This is {}.", recovery.disclosure())},
                   Paragraph{fmt::format("From {} with a positive definite covariance, {}, {} and {} follow "
                                         "to their last printed digit{}. That is proved.",
                                         counted(recovery.independent(), "independent constant"),
                                         counted(agreement.values, "value"),
                                         counted(agreement.uncertainties, "uncertainty", "uncertainties"),
                                         counted(agreement.coefficients, "correlation coefficient"),
                                         recovery.reproduces() ? "" : ", apart from those below")}};
  if (agreement.covariances > 0) {
    blocks.emplace_back(Paragraph{fmt::format(
        "The proof also covers the {} relative covariances that the report prints.", agreement.covariances)});
  }
  if (!recovery.warning().empty()) blocks.emplace_back(Paragraph{recovery.warning()});
  if (!recovery.is_doubtful() && (recovery.is_from_part || (recovery.is_from_copy && !recovery.reproduces())))
    blocks.emplace_back(Paragraph{recovery.limits()});
  Bullets outliers;
  for (const Outlier& outlier : agreement.outliers) outliers.items.emplace_back(in_words(outlier));
  if (!recovery.reproduces()) blocks.emplace_back(std::move(outliers));
  Listing listing{"The independent constants, to the digits that are pinned",
                  {{"Key"}, {"Value", true}, {"Uncertainty", true}, {"Unit"}, {"Name"}}};
  for (const RecoveredConstant& constant : std::span(recovery.constants).first(recovery.independent())) {
    const auto shown =
        constant.value ? std::optional(figures_of(recovery, constant).for_reading) : std::nullopt;
    listing.rows.push_back({constant.key, shown ? shown->value.str() : "not listed",
                            shown ? shown->uncertainty->str() : "", constant.unit, constant.name});
  }
  blocks.emplace_back(std::move(listing));
  for (const Finding& found : findings_of(recovery)) {
    if (found.code != finding::kRecoveryOutlier.code)
      blocks.emplace_back(
          Paragraph{found.message + (found.code == finding::kNoFormula.code
                                         ? " They are " + list_in_words(found.quantities) + "."
                                         : "")});
  }
  return blocks;
}

Json recovery_summary(const Recovery& recovery) {
  Json json = recovery_json(recovery);
  json.erase("doubts");
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    if (!recovery.constants[i].value) continue;
    const RecoveredFigures figures = figures_of(recovery, recovery.constants[i]);
    json["constants"][i].update({{"uncertainty", figures.for_computing.uncertainty->str()},
                                 {"value_range", figures.value_range},
                                 {"uncertainty_range", figures.uncertainty_range}});
  }
  return json;
}

struct RecoverCommand {
  std::string release_name;
  std::string database_path;
  std::string output;
  bool afresh = false;

  void declare(Command& command) {
    command.text("--release", "R", release_name, "The CODATA release", true);
    declare_optional_database(command, database_path);
    command.text("-o,--output", "OUT.csv", output,
                 "Write the independent constants here, with all their digits");
    command.flag(
        "--afresh", afresh,
        "Fit the loaded files again, whatever is built in; -o NAME.catalogue then writes the built-in form");
  }

  Exit run() const {
    const Releases releases(database_path);
    const Release release = releases.find(release_name);
    const Recovery recovery =
        afresh ? recover_afresh(releases.database("a new fit"), release) : releases.recovered(release);
    const bool writes_release = afresh && output.ends_with(".catalogue");
    if (writes_release) OutputFile(output, {database_path}).write(release_file_text(recovery));
    const Table table = independent_constants(recovery);
    emit({annotated_csv(table, table.reading), table.size()},
         console().json ? computed_json(table, audit_matrix(table)) : Json(), writes_release ? "" : output,
         {{"recovery", recovery_summary(recovery)}}, recovery_in_words(recovery));
    return Exit::done;
  }
};

}  // namespace

CommandSpec recover_command() {
  return command_spec<RecoverCommand>(
      "recover", "Find the valid covariance and the values that give back every printed digit of a release",
      "constaudit recover --release 2014");
}

}  // namespace constaudit
