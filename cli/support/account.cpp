#include "cli/support/account.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "cli/support/console.hpp"
#include "core/base/text.hpp"
#include "pipeline/requests.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

/// So many lines of one kind are shown, unless all are asked for.
std::size_t most_lines(std::size_t usual) { return console().verbose ? SIZE_MAX : usual; }

void log_few(const std::vector<std::string>& lines, std::size_t usual, const char* lead,
             void (*log)(const std::string&)) {
  const std::size_t shown =
      lines.size() - 1 <= most_lines(usual) ? lines.size() : std::min(lines.size(), most_lines(usual));
  for (std::size_t k = 0; k < shown; ++k) log(lead + lines[k]);
  if (shown < lines.size())
    log(fmt::format("{}{} more; --verbose lists them all", lead, lines.size() - shown));
}

Blocks describe_loading(const LoadOutcome& loaded, std::size_t usual) {
  Listing listing{{}, {{"Loaded"}, {"Revision", true}, {"Size", true}, {"Read as"}}};
  for (const LoadOutcome::Stored& stored : loaded.stored) {
    if (stored.origin.starts_with("built-in/")) continue;
    listing.rows.push_back({title_of(stored.revision.table), std::to_string(stored.revision.number),
                            std::to_string(stored.revision.n), join(stored.reading, "; ")});
  }
  if (listing.rows.size() > most_lines(usual))
    return {Paragraph{fmt::format("Loaded {} tables; --verbose or --json would say how each was read.",
                                  listing.rows.size())}};
  return listing.rows.empty() ? Blocks{} : Blocks{listing};
}

}  // namespace

Exit run_and_tell(Job job, const std::string& fail_on) {
  job.wants_overview = !console().json;
  const JobOutcome outcome = run_job(job);
  const auto& [database, folder, loaded, transfers, audited, summaries, news, report_written, readers_copy,
               overview] = outcome;
  const LoadOutcome files = loaded.value_or(LoadOutcome{});
  log_few(files.notes, audited ? 2 : 10, "", log_note);
  log_few(files.passed_over, audited ? 2 : 10, "skipped ", log_warning);

  if (console().json) {
    print_json(json_of(outcome));
  } else {
    Blocks blocks = describe_loading(files, audited ? 3 : 20);
    if (audited) {
      append(blocks, overview);
      Blocks changes = describe_news(news, console().verbose ? SIZE_MAX : 2, plain_wording());
      Text& first = std::get<Paragraph>(changes.front()).text;
      first = Text("Since the last run:", Run::bold) + " " + first;
      append(blocks, std::move(changes));
    }
    std::vector<std::string> parts;
    if (transfers) parts.push_back(counted(*transfers, "download"));
    if (loaded)
      parts.push_back(fmt::format("{} stored, {} unchanged", counted(files.stored.size(), "table"),
                                  counted(files.files_unchanged, "file")));
    if (!files.passed_over.empty()) parts.push_back(fmt::format("{} skipped", files.passed_over.size()));
    if (!files.failures.empty()) parts.push_back(counted(files.failures.size(), "failure"));
    if (audited) parts.push_back(fmt::format("{} audited", *audited));
    print(blocks);
    std::string closing = fmt::format("{}Database: {}{}\n", blocks.empty() ? "" : "\n", database,
                                      parts.empty() ? "" : " (" + join(parts, ", ") + ")");
    if (readers_copy) closing += fmt::format("Readers:  {}, a copy to query and to hand on\n", *readers_copy);
    if (report_written)
      closing += fmt::format("Report:   {}/report.html, .pdf, .md, .tex and bundle/{}\n", folder,
                             *report_written ? "" : " (unchanged)");
    print(closing);
  }
  log_few(files.failures, 10, "", log_error);
  if (!files.failures.empty()) return Exit::failed;
  return outcome.meets(fail_on) ? Exit::invalid : Exit::done;
}

}  // namespace constaudit
