#include "pipeline/commands/export.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

struct ExportCommand {
  ExportRequest request;

  void declare(Command& command) {
    command.text("--release", "R", request.release,
                 "The CODATA release, or 'all' for one JSON file of them all");
    declare_draft(command, request.draft);
    declare_optional_database(command, request.database);
    command.choice(
        "--format", export_formats(), [this](const std::string& name) { request.format = name; },
        "By default, that of the file's ending");
    command.text("-o,--output", "FILE", request.output, "The file to write", true);
    command.list("--only", "KEY", request.only, "These constants, in this order");
    command.flag("--as-published", request.as_published, "The printed numbers, not the recovered ones");
  }

  Exit run() const {
    const ExportResult result = export_constants(request);
    if (console().json) {
      print_json(json_of(result));
    } else if (request.release == "all") {
      log_note("wrote the releases to " + result.file);
    } else {
      log_note(fmt::format("wrote {} to {}", counted(result.constants.quantities.size(), "constant"),
                           result.file));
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
