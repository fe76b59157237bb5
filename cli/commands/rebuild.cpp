#include "cli/commands/commands.hpp"
#include "cli/support/inputs.hpp"
#include "cli/support/results.hpp"
#include "pipeline/commands/propagate.hpp"

namespace constaudit {
namespace {

struct RebuildCommand {
  RebuildRequest request;

  void declare(Command& command) {
    command.text("--release", "R", request.release, "The CODATA release", true);
    declare_optional_database(command, request.database);
    command.text("--group", "NAME", request.group, "The named group to rebuild");
    command.list("--only", "KEY", request.only, "These constants instead");
    command.integer("--order", request.order, "The order of the Taylor series (default: 2)");
    command.text("-o,--output", "OUT.csv", request.output, "Write the result here too");
  }

  Exit run() const {
    print_results(rebuild_table(request));
    return Exit::done;
  }
};

}  // namespace

CommandSpec rebuild_command() {
  return command_spec<RebuildCommand>(
      "rebuild", "Give a table of constants from the recovered release, with the digits that keep it valid",
      "constaudit rebuild --release 2010");
}

}  // namespace constaudit
