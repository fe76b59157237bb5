#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

struct WithdrawCommand {
  TableId id;
  std::string database_path;

  void declare(Command& command) {
    command.argument("SOURCE", id.source, "As in the view audit_summary");
    command.argument("RELEASE", id.release, "Likewise");
    command.argument("TABLE", id.name, "Likewise");
    declare_database(command, database_path);
  }

  Exit run() const {
    Database database(database_path, Database::Access::write);
    const Release release = find_loaded_release(database, id.source + ":" + id.release);
    const Revision* revision = release.find(id.name);
    if (revision == nullptr || revision->parent)
      fail("{} {} has no published table {}", release.source, release.name, quote(id.name));
    database.transaction([&] { withdraw_table(database, revision->table); });
    if (console().json) {
      print_json({{"source", release.source}, {"release", release.name}, {"table_name", id.name}});
    } else {
      print({Paragraph{"Withdrew " + revision->table.label() +
                       ". The next run will leave it out of the report."}});
    }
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
