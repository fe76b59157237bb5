#include "pipeline/commands/adjust.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/adjustment.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

struct AdjustCommand {
  AdjustRequest request;

  void declare(Command& command) {
    command.argument(
        "FILE|NAME", request.source,
        "A list of measurements, an adjustment's catalogue file, a report of PDG's fit program, or one of " +
            join(built_in_adjustments(), ", "));
    command.list("--correlations", "PAIRS.csv", request.correlations,
                 "Correlations or covariances of the data, by label; absent pairs are zero", false);
    command.list("--expansion", "K", request.expansions,
                 "Multiply all uncertainties by K, or one group's with GROUP=K");
    command.flag("--pdg", request.pdg,
                 "Apply the Particle Data Group's scale factors, and its rule for asymmetric errors");
    command.flag("--random-effects", request.random_effects,
                 "Allow for scatter between laboratories, and give each one's degree of equivalence");
    command.list("--constraint", "'A + B = 1'", request.constraints,
                 "An equation that the unknowns meet exactly; repeat it for more", false);
    command.list("--without", "LABEL", request.without,
                 "Leave out these data or groups, and show what moves");
    command.list("--with", "FILE", request.with, "Add these measurements, and show what moves", false);
    command.list("--start", "'X = 1.2'", request.starts, "An unknown's starting value; repeat it for more",
                 false);
    command.flag("--budget", request.budget, "Show which data decide each unknown, and their shares");
    command.text("-o,--output", "OUT.csv", request.output, "Write the unknowns and their correlations here");
    command.text("--figure", "OUT.svg", request.figure, "Draw the residuals here");
    declare_reading(command, request.reading);
  }

  Exit run() const {
    print_result(adjust_measurements(request), account_of_adjustment);
    return Exit::done;
  }
};

}  // namespace

CommandSpec adjust_command() {
  return command_spec<AdjustCommand>("adjust", "Fit unknowns to correlated measurements, as CODATA does",
                                     "constaudit adjust codata-2018 --without C1,C2");
}

}  // namespace constaudit
