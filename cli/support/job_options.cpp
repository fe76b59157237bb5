#include "cli/support/job_options.hpp"

#include "cli/support/inputs.hpp"

namespace constaudit {

void declare_writing(Command& command, Job& job) {
  declare_database(command, job.database);
  declare_patience(command, job.patience);
}

void declare_readers_copy(Command& command, Job& job) {
  command.text("--readers-copy", "FILE", job.readers_copy,
               "Where to put the copy of the database for readers; 'none' for no copy");
}

void declare_fetch(Command& command, FetchRequest& request) {
  command.section("Downloads");
  command.list("--from", "SOURCE", request.options.only, "Fetch only from these of nist, pdg and hepdata");
  command.text("--base-url", "URL", request.options.base_url,
               "A mirror to use instead of every source's own site");
  command.text("--sources", "FILE", request.sources_file,
               "A description of the sources, instead of the built-in one");
  command.flag("--all-pairs", request.options.all_pairs,
               "NIST: every inexact pair of the current release (some 36 000 pages; resumable)");
  command.flag("--family-pairs", request.options.family_pairs,
               "NIST: enough pairs to recover the current release as well as all would (some 5700 pages)");
  command.list("--edition", "YEAR", request.editions, "PDG: these editions (default: all from 2012)");
  command.list("--particle", "SLUG", request.options.particles, "PDG: these listings, such as tau or D-zero");
  command.list("--record", "ID", request.options.records, "HEPData: these records, such as ins1477814");
  command.real("--delay", "SECONDS", request.options.delay,
               "Between requests (default: 1, and 0 for a mirror)");
  command.real("--timeout", "SECONDS", request.options.timeout,
               "Give up on a silent server after this (default: 30, and 240 for HEPData)");
  command.integer("--retries", request.retries, "Try a request again this often (default: 3)");
  command.real("--back-off", "SECONDS", request.back_off,
               "Before the first retry; it doubles with each (default: 0.5)");
}

void declare_report(Command& command, ReportOptions& options, bool selects_by_identity) {
  command.section("The report");
  command.text("--out", "DIR", options.folder, "Its folder");
  command.text("--title", "TEXT", options.title, "Its title");
  command.text("--organisation,--organization", "TEXT", options.organisation, "Its author");
  command.text("--date", "YYYY-MM-DD", options.date, "Its date (default: SOURCE_DATE_EPOCH, or today)");
  command.list(selects_by_identity ? "--only-source,--source" : "--only-source", "S", options.sources,
               "Report on these sources only");
  command.list(selects_by_identity ? "--only-release,--release" : "--only-release", "R", options.releases,
               "Report on these releases only");
}

void declare_audit(Command& command, bool& cramer, std::string& fail_on) {
  command.choice(
      "--fail-on", {"new", "new-error", "invalid", "error", "warning", "never"},
      [&fail_on](const std::string& when) { fail_on = when; },
      "Exit with 1 on a new finding, or on any of a kind");
  command.flag("--cramer", cramer, "Take R² = n + 2, not 1, in the thresholds of values");
}

}  // namespace constaudit
