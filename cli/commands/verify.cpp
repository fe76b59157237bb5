#include "pipeline/commands/verify.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

struct VerifyCommand {
  std::string path;

  void declare(Command& command) {
    command.argument("DIR", path, "A bundle, or the report folder that holds it");
  }

  Exit run() const {
    const VerifyResult result = verify_bundle(path);
    const auto& [folder, check] = result;
    if (console().json) {
      print_json(json_of(result));
    } else if (check.faults.empty()) {
      print(fmt::format("{}: the hashes of {} and every claim that can be checked about {} hold.\n", folder,
                        counted(check.files, "file"), counted(check.tables, "table")));
      Bullets unchecked;
      for (const auto& [claim, tables] : check.unchecked)
        unchecked.items.emplace_back(fmt::format("{} ({})", claim, counted(tables, "table")));
      if (!unchecked.items.empty()) print({Paragraph{"These could not be checked:"}, unchecked});
    } else {
      for (const BundleFault& fault : check.faults)
        print(Text(fault.file + ": " + fault.message).characters() + '\n');
      print(fmt::format("{}: {}.\n", folder, counted(check.faults.size(), "fault")));
    }
    return check.faults.empty() ? Exit::done : Exit::invalid;
  }
};

}  // namespace

CommandSpec verify_command() {
  return command_spec<VerifyCommand>("verify",
                                     "Recheck a report's bundle in exact arithmetic, with no database",
                                     "constaudit verify report/bundle");
}

}  // namespace constaudit
