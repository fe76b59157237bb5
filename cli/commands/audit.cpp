#include "cli/commands/commands.hpp"
#include "cli/steps/account.hpp"
#include "cli/steps/auditing.hpp"
#include "cli/support/inputs.hpp"

namespace constaudit {
namespace {

struct AuditCommand {
  std::string database_path;
  bool cramer = false;
  Account account;

  void declare(Command& command) {
    declare_database(command, database_path);
    declare_audit(command, cramer, account.fail_on);
  }

  Exit run() {
    Database database(database_path, Database::Access::write);
    account.news_after = last_audit(database);
    account.audited = audit_database(database, cramer);
    return account.settle(database, database_path);
  }
};

}  // namespace

CommandSpec audit_command() {
  return command_spec<AuditCommand>("audit", "Audit the tables that are new or changed",
                                    "constaudit audit --db constaudit.db --fail-on new");
}

}  // namespace constaudit
