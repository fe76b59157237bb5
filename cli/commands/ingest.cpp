#include "cli/commands/commands.hpp"
#include "cli/steps/account.hpp"
#include "cli/support/inputs.hpp"

namespace constaudit {
namespace {

struct IngestCommand {
  std::vector<std::string> paths;
  std::string database_path;
  ReadOptions reading;

  void declare(Command& command) {
    command.arguments("PATH", paths, "Files or folders; - is standard input");
    declare_database(command, database_path);
    declare_identity(command, reading);
    declare_reading(command, reading);
  }

  Exit run() const {
    Database database(database_path, Database::Access::create);
    Account account;
    load_catalogue(database, true, account.loaded.emplace());
    load_paths(database, paths, reading, *account.loaded);
    return account.settle(database, database_path);
  }
};

}  // namespace

CommandSpec ingest_command() {
  return command_spec<IngestCommand>("ingest", "Load files into the database",
                                     "constaudit ingest matrix.csv --source CODATA --release 2022");
}

}  // namespace constaudit
