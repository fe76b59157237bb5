#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "pipeline/exporting.hpp"
#include "pipeline/names.hpp"
#include "pipeline/releases.hpp"
#include "reports/output.hpp"

namespace constaudit {
namespace {

struct ExportCommand {
  std::string release_name;
  std::string database_path;
  std::string format;
  std::string output;
  std::vector<std::string> keys;
  bool as_published = false;

  void declare(Command& command) {
    command.text("--release", "R", release_name, "The CODATA release", true);
    declare_optional_database(command, database_path);
    command.choice(
        "--format", {"csv", "json", "npz", "python", "py"},
        [this](const std::string& name) { format = name; }, "By default, that of the file's ending");
    command.text("-o,--output", "FILE", output, "The file to write", true);
    command.list("--only", "KEY", keys, "These constants, in this order");
    command.flag("--as-published", as_published, "The printed numbers, not the recovered ones");
  }

  std::string written(const Exported& constants) const {
    const std::string chosen = format.empty() ? lower(output.substr(output.rfind('.') + 1)) : format;
    if (chosen == "csv") return export_csv(constants);
    if (chosen == "json") return export_json(constants);
    if (chosen == "npz") return export_npz(constants);
    if (chosen != "py" && chosen != "python") fail("{}: its ending names no format; give --format", output);
    if (constants.factor.empty())
      fail(
          "the published matrix of these constants is indefinite, so no correlated numbers have it; leave "
          "out --as-published");
    return export_python(constants);
  }

  Exit run() const {
    const Releases releases(database_path);
    const Release release = releases.find(release_name);
    const auto recovery = as_published ? std::nullopt : std::optional(releases.recovered(release));
    const std::vector<std::string> wanted = keys_for(keys, releases, {release});
    const Exported constants =
        recovery ? exported(*recovery, wanted) : exported_as_published(releases, release, wanted);
    if (recovery && !recovery->warning().empty()) log_warning(recovery->warning());
    log_note(constants.note);
    OutputFile(output, {database_path}).write(written(constants));
    if (constants.factor.empty()) log_warning("the published matrix of these constants is indefinite");
    if (console().json) {
      print_json({{"file", output}, {"constants", constants.quantities.size()}, {"note", constants.note}});
    } else {
      log_note(fmt::format("wrote {} to {}", counted(constants.quantities.size(), "constant"), output));
    }
    return Exit::done;
  }
};

}  // namespace

CommandSpec export_command() {
  return command_spec<ExportCommand>(
      "export", "Write a release's constants for other programs, in a form that stays valid",
      "constaudit export --release 2018 --format python -o codata2018.py");
}

}  // namespace constaudit
