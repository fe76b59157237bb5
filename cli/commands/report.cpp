#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/account.hpp"
#include "cli/support/console.hpp"
#include "cli/support/job_options.hpp"

namespace constaudit {
namespace {

struct ReportCommand {
  Job job;
  std::string notice;

  void declare(Command& command) {
    declare_writing(command, job);
    declare_readers_copy(command, job);
    declare_report(command, job.report.emplace(), true);
    command.text("--notice", "TABLE", notice,
                 "Instead, write one page for the authors of this table, by name or as SOURCE:RELEASE:TABLE");
  }

  Exit run() const {
    if (notice.empty()) return run_and_tell(job);
    print_result(write_notice_on(notice, job), [](const Notice& written) {
      return fmt::format("Notice: {}.pdf, .html, .md and .tex\n", written.stem);
    });
    return Exit::done;
  }
};

}  // namespace

CommandSpec report_command() {
  return command_spec<ReportCommand>(
      "report", "Write the report as HTML, PDF, Markdown and LaTeX, with its bundle",
      "constaudit report --out report --source CODATA --organisation 'Our data centre'");
}

}  // namespace constaudit
