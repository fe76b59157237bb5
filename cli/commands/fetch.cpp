#include "cli/commands/commands.hpp"
#include "cli/steps/account.hpp"
#include "cli/steps/fetching.hpp"
#include "cli/support/inputs.hpp"

namespace constaudit {
namespace {

struct FetchCommand {
  std::string database_path;
  Fetching fetching;

  void declare(Command& command) {
    declare_database(command, database_path);
    fetching.declare(command);
  }

  Exit run() {
    Database database(database_path, Database::Access::create);
    Account account;
    load_catalogue(database, true, account.loaded.emplace());
    account.transfers = fetching.run(database, *account.loaded);
    return account.settle(database, database_path);
  }
};

}  // namespace

CommandSpec fetch_command() {
  return command_spec<FetchCommand>("fetch",
                                    "Download what is new from NIST, PDG and HEPData into the database",
                                    "constaudit fetch --from pdg --edition 2024 --particle tau");
}

}  // namespace constaudit
