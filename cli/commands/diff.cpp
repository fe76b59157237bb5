#include "pipeline/commands/diff.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "pipeline/requests.hpp"
#include "reports/content/sections.hpp"

namespace constaudit {
namespace {

struct DiffCommand {
  DiffRequest request;
  std::optional<int> most;

  void declare(Command& command) {
    command.argument("A", request.before, "A file, or [SOURCE:]RELEASE[:TABLE][@REVISION]");
    command.argument("B", request.after, "The later one");
    declare_optional_database(command, request.database);
    command.integer("--most", most, "Show this many changes of each kind (default: 20); --json has them all");
    declare_input(command, request.table);
  }

  Exit run() const {
    require_within("most", most, 1, 1'000'000);
    const DiffResult result = compare_editions(request);
    console().json
        ? print_json(json_of(result))
        : print(describe_changes(result.changes, result.is_of_constants, most.value_or(20), plain_wording()));
    return Exit::done;
  }
};

}  // namespace

CommandSpec diff_command() {
  return command_spec<DiffCommand>("diff", "Compare two releases, revisions or files",
                                   "constaudit diff 2014 2018");
}

}  // namespace constaudit
