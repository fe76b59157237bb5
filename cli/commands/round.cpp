#include "pipeline/commands/round.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"

namespace constaudit {
namespace {

struct RoundCommand {
  RoundRequest request;

  void declare(Command& command) {
    command.argument("FILE", request.file, "A valid table at full precision, with its values if it has any");
    command.text("-o,--output", "OUT.csv", request.output, "Write the rounded table here too");
    command.flag("--cramer", request.cramer, "Take R² = n + 2, not 1, for the ellipsoid");
    command.section("To judge a rounding of your own");
    command.text("--proposed", "FILE", request.proposed, "The rounded table, or only its values");
    command.list("--to-values", "X", request.values, "The rounded values");
    command.list("--to-uncertainties", "U", request.uncertainties, "The rounded uncertainties");
    command.integer("--digits", request.digits, "The decimals of the rounded correlations");
    command.text("--expansion", "K", request.expansion,
                 "The factor on the rounded uncertainties that is to cover the original");
    command.section("Options");
    declare_input(command, request.table, "--published-digits");
  }

  Exit run() const {
    const RoundResult result = round_table(request);
    if (console().json) {
      print_json(json_of(result));
    } else if (result.written) {
      print(result.written->csv);
    } else {
      print({Heading{1, result.judgement.is_safe() ? "The rounding is safe:" : "The rounding is not safe:"},
             Bullets{{result.judgement_in_words.begin(), result.judgement_in_words.end()}}});
    }
    return Exit::done;
  }
};

}  // namespace

CommandSpec round_command() {
  return command_spec<RoundCommand>("round",
                                    "Round a valid table as far as is safe, or judge a proposed rounding",
                                    "constaudit round result.csv -o publish.csv");
}

}  // namespace constaudit
