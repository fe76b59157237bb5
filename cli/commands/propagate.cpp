#include "pipeline/commands/propagate.hpp"

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "cli/support/results.hpp"

namespace constaudit {
namespace {

struct PropagateCommand {
  PropagateRequest request;
  bool siunitx = false;

  void declare(Command& command) {
    command.argument("FILE", request.file, "A table with values, uncertainties and correlations", false);
    command.list("-f,--formula", "'Y = ...'", request.formulas,
                 "An output, such as 'E = me*c^2 in MeV'; repeat it for more", false);
    command.text("--release", "R", request.release,
                 "Take the constants, by key or name, from this CODATA release");
    command.flag("--as-published", request.as_published,
                 "Take the release's printed numbers, not the recovered ones");
    declare_draft(command, request.draft);
    declare_optional_database(command, request.database);
    command.list("--input", "'X = 1.2(3)'", request.inputs,
                 "An independent input, as '1.2(3)', '1.2(3) m/s', '1.2(3), rectangular', "
                 "'1.2(3), dof 9', 'triangular(1, 2)' or an exact '1.2'",
                 false);
    command.integer("--order", request.order, "The order of the Taylor series (default: 1)");
    command.integer("--monte-carlo", request.trials, "Use this many Monte Carlo trials instead");
    command.integer("--seed", request.seed, "Their seed (default: 1)");
    command.flag("--budget", request.budget, "Show each input's contribution, and a coverage interval");
    command.real("--coverage", "P", request.coverage,
                 "Show a coverage interval of this probability (default: 0.95)");
    command.flag("--per-observation", request.per_observation,
                 "FILE holds raw observations: evaluate each, then average");
    command.flag("--repair", request.repairs, "Repair an invalid input matrix, instead of refusing it");
    command.flag("--siunitx", siunitx, "Print each result as a line of LaTeX, with what to cite");
    command.text("-o,--output", "OUT.csv", request.output, "Write the result here too");
    declare_input(command, request.table);
  }

  Exit run() const {
    if (siunitx && request.wants_budget()) fail("--siunitx prints no budget; ask for one of the two");
    const PropagateResult result = propagate_formulas(request);
    if (siunitx && !console().json) {
      print_siunitx(result);
    } else if (request.budget) {
      print_results(result, Afterword::budget_and_coverage);
    } else {
      print_results(result, request.coverage ? Afterword::coverage : Afterword::none);
    }
    return Exit::done;
  }
};

}  // namespace

CommandSpec propagate_command() {
  return command_spec<PropagateCommand>(
      "propagate", "Propagate uncertainties and correlations through formulas",
      "constaudit propagate --release 2018 -f 'mass = mp + me' -f 'radius = bohrrada0 * (1 + me/mp)'");
}

}  // namespace constaudit
