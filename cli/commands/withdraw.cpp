#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "pipeline/commands/stored.hpp"

namespace constaudit {
namespace {

struct WithdrawCommand {
  WithdrawRequest request;

  void declare(Command& command) {
    command.argument("SOURCE", request.table.source, "As in the view audit_summary");
    command.argument("RELEASE", request.table.release, "Likewise");
    command.argument("TABLE", request.table.name, "Likewise");
    declare_database(command, request.database);
  }

  Exit run() const {
    const WithdrawResult result = withdraw_from_database(request);
    console().json ? print_json(json_of(result))
                   : print({Paragraph{"Withdrew " + result.table.label() +
                                      ". The next run will leave it out of the report."}});
    return Exit::done;
  }
};

}  // namespace

CommandSpec withdraw_command() {
  return command_spec<WithdrawCommand>("withdraw",
                                       "Take a table out of the views and reports, keeping its revisions",
                                       "constaudit withdraw local downloads draft");
}

}  // namespace constaudit
