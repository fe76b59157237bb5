#include "pipeline/commands/repair.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "pipeline/requests.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

Blocks account_of(const RepairResult& result, const std::optional<int>& digits) {
  const Remedy& remedy = result.remedy;
  std::string figures = fmt::format("Frobenius distance {}", estimate(remedy.distance, 6));
  if (remedy.unrounded_distance) {
    figures += fmt::format(" ({} before rounding); {}, {}", estimate(*remedy.unrounded_distance, 10),
                           counted(remedy.iterations, "iteration"),
                           remedy.converged ? "converged" : "not converged");
  }
  if (!digits && remedy.distance > 1.01 * remedy.unrounded_distance.value_or(remedy.distance))
    figures +=
        ". That is not within 1% of the optimum, which is too near the table for double precision to reach";
  const Text what = remedy.distance == 0 ? "the table as it is, which is valid."
                                         : describe_remedy(result.original, remedy, plain_wording());
  return {Paragraph{"Wrote " + result.output + ": " + what + " " + figures + "."}};
}

struct RepairCommand {
  RepairRequest request;

  void declare(Command& command) {
    command.argument("FILE", request.file, "The table; - is standard input");
    command.text("-o,--output", "OUT.csv", request.output, "Where to write the repaired table", true);
    command.choice(
        "--method", {"nearest", "shrink", "within-rounding"},
        [this](const std::string& name) {
          request.method = from_name<RepairMethod>(replace_all(name, "-", "_"));
        },
        "How (the first is the default)");
    command.integer(
        "--digits", request.digits,
        "Decimals to print (a covariance: significant digits); default: few, but near the optimum");
    command.real("--floor", "X", request.floor, "Keep every eigenvalue above this");
    command.text("--fixed", "MASK", request.mask,
                 "A matrix of 0 and 1, with 1 for each entry to keep as it is");
    command.flag("--keep-aliases", request.keep_aliases,
                 "Keep equal rows at exactly ±1; the result is then semidefinite");
    declare_input(command, request.table, "--published-digits");
  }

  Exit run() const {
    print_result(repair_table(request),
                 [&](const RepairResult& result) { return account_of(result, request.digits); });
    return Exit::done;
  }
};

}  // namespace

CommandSpec repair_command() {
  return command_spec<RepairCommand>("repair",
                                     "Replace an invalid table by a near one that is valid as printed",
                                     "constaudit repair table.csv -o repaired.csv");
}

}  // namespace constaudit
