#include "pipeline/commands/diff.hpp"

#include <nlohmann/json.hpp>

#include <map>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "pipeline/requests.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

Blocks account_of(const DiffResult& result, std::size_t most) {
  if (result.changes.empty() && result.is_partial)
    return {Paragraph{"No change was found, but not everything could be compared."}};
  std::map<std::string, std::vector<Change>> by_table;
  for (const Change& change : result.changes) by_table[change.table].push_back(change);
  if (by_table.empty()) by_table.try_emplace("");
  Blocks blocks;
  for (const auto& [table, changes] : by_table) {
    if (!table.empty()) blocks.emplace_back(Heading{1, table});
    append(blocks, describe_changes(changes, result.is_of_constants, most, plain_wording()));
  }
  return blocks;
}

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
    print_result(compare_editions(request), [&](const DiffResult& result) {
      return account_of(result, static_cast<std::size_t>(most.value_or(20)));
    });
    return Exit::done;
  }
};

}  // namespace

CommandSpec diff_command() {
  return command_spec<DiffCommand>("diff", "Compare two releases, revisions or files",
                                   "constaudit diff 2014 2018");
}

}  // namespace constaudit
