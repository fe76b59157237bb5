#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "pipeline/commands/stored.hpp"

namespace constaudit {
namespace {

Blocks withdrawal_in_words(const WithdrawResult& result) {
  const std::string table = result.table.label();
  return {Paragraph{result.is_undone
                        ? "Restored " + table + ". The next run will report on it again."
                        : "Withdrew " + table + ". The next run will leave it out of the report."}};
}

struct WithdrawCommand {
  WithdrawRequest request;

  void declare(Command& command) {
    command.argument("SOURCE", request.table.source, "As in the view audit_summary");
    command.argument("RELEASE", request.table.release, "Likewise");
    command.argument("TABLE", request.table.name, "Likewise");
    declare_database(command, request.database);
    declare_patience(command, request.patience);
    command.text("--reason", "TEXT", request.reason, "Why; the next report gives it");
    command.flag("--undo", request.undoes, "Bring a withdrawn table back");
  }

  Exit run() const {
    print_result(withdraw_from_database(request), withdrawal_in_words);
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
