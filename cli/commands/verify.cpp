#include <nlohmann/json.hpp>

#include <filesystem>

#include "audit/claims/claims.hpp"
#include "audit/recovery/recover.hpp"
#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "reports/bundle/reader.hpp"

namespace constaudit {
namespace {

struct VerifyCommand {
  std::string folder;

  void declare(Command& command) {
    command.argument("DIR", folder, "A bundle, or the report folder that holds it");
  }

  Exit run() {
    std::error_code ignored;
    if (std::filesystem::exists(folder + "/bundle/datapackage.json", ignored)) folder += "/bundle";
    const auto of_recovery = [](const Recovery& recovery, const Table& listing, const Table& whole,
                                const std::vector<Finding>& findings) {
      const auto covariances =
          recovery.agreement.covariances > 0 ? report_covariances(recovery.release) : std::nullopt;
      return recheck_recovery(recovery, {listing, whole, covariances ? &*covariances : nullptr}, findings,
                              builtin_glossary());
    };
    const BundleCheck check = check_bundle(folder, read_file, {recheck, of_recovery});
    if (console().json) {
      Json json = {{"ok", check.faults.empty()},
                   {"files", check.files},
                   {"tables", check.tables},
                   {"faults", Json::array()}};
      for (const BundleFault& fault : check.faults)
        json["faults"].push_back({{"file", fault.file}, {"message", fault.message}});
      json["unchecked"] = Json::array();
      for (const auto& [claim, tables] : check.unchecked)
        json["unchecked"].push_back({{"claim", claim}, {"tables", tables}});
      print_json(json);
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
