#include "audit/recovery/rebuild.hpp"

#include "cli/commands/commands.hpp"
#include "cli/support/computed.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/names.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

struct RebuildCommand {
  std::string release_name;
  std::string database_path;
  std::string group_name = "four-constants";
  std::string output;
  std::vector<std::string> keys;
  std::optional<int> order;

  void declare(Command& command) {
    command.text("--release", "R", release_name, "The CODATA release", true);
    declare_optional_database(command, database_path);
    command.text("--group", "NAME", group_name, "The named group to rebuild");
    command.list("--only", "KEY", keys, "These constants instead");
    command.integer("--order", order, 1, 12, "The order of the Taylor series (default: 2)");
    command.text("-o,--output", "OUT.csv", output, "Write the result here too");
  }

  std::vector<std::string> group_keys(const Releases& releases) const {
    for (const Group& group : releases.groups()) {
      if (group.name == group_name) return group.keys;
    }
    fail("there is no group {}", quote(group_name));
  }

  Exit run() const {
    const Releases releases(database_path);
    const Release release = releases.find(release_name);
    const std::vector<std::string> wanted =
        keys.empty() ? group_keys(releases) : keys_for(keys, releases, {release});
    emit_propagated(rebuild(releases.recovered(release), wanted,
                            {static_cast<std::size_t>(order.value_or(2))}, builtin_glossary()),
                    output);
    return Exit::done;
  }
};

}  // namespace

CommandSpec rebuild_command() {
  return command_spec<RebuildCommand>(
      "rebuild", "Give a table of constants from the recovered release, with the digits that keep it valid",
      "constaudit rebuild --release 2010");
}

}  // namespace constaudit
