#include "pipeline/commands/recover.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "core/model/recovered_figures.hpp"

namespace constaudit {
namespace {

Blocks recovery_in_words(const RecoverResult& result) {
  const Recovery& recovery = result.recovery;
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
  outliers.items.assign(result.outliers.begin(), result.outliers.end());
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
  for (const Finding& found : result.findings) {
    if (found.code != finding::kRecoveryOutlier.code)
      blocks.emplace_back(
          Paragraph{found.message + (found.code == finding::kNoFormula.code
                                         ? " They are " + list_in_words(found.quantities) + "."
                                         : "")});
  }
  return blocks;
}

struct RecoverCommand {
  RecoverRequest request;

  void declare(Command& command) {
    command.text("--release", "R", request.release, "The CODATA release", true);
    declare_optional_database(command, request.database);
    command.text("-o,--output", "OUT.csv", request.output,
                 "Write the independent constants here, with all their digits");
    command.flag(
        "--afresh", request.afresh,
        "Fit the loaded files again, whatever is built in; -o NAME.catalogue then writes the built-in form");
  }

  Exit run() const {
    print_result(recover_release(request), recovery_in_words);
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
