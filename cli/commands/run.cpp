#include "cli/commands/commands.hpp"
#include "cli/support/account.hpp"
#include "cli/support/inputs.hpp"
#include "cli/support/job_options.hpp"

namespace constaudit {
namespace {

struct RunCommand {
  Job job;
  std::string fail_on;
  bool downloads = false;

  void declare(Command& command) {
    command.arguments("PATH", job.paths, "Files or folders to load, besides the built-in catalogue", false);
    declare_writing(command, job);
    declare_readers_copy(command, job);
    command.flag("--fetch", downloads, "Download from NIST and PDG first; without this, nothing goes online");
    declare_audit(command, job.cramer, fail_on);
    declare_identity(command, job.reading);
    declare_report(command, job.report.emplace(), false);
    declare_fetch(command, job.fetch.emplace());
    declare_reading(command, job.reading);
  }

  Exit run() {
    job.catalogue = Job::Catalogue::whole;
    job.audits = true;
    if (!downloads) warn_of_unused(*std::exchange(job.fetch, std::nullopt), "without --fetch");
    return run_and_tell(job, fail_on);
  }
};

}  // namespace

CommandSpec run_command() {
  return command_spec<RunCommand>("run", "Load, audit and report: the whole job, safe to repeat",
                                  "constaudit run downloads/ --db constaudit.db --out report");
}

}  // namespace constaudit
