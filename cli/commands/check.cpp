#include "pipeline/commands/check.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "cli/support/reprint.hpp"
#include "core/base/text.hpp"
#include "pipeline/requests.hpp"
#include "reports/content/nuclear_data.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

Blocks describe(const Table& table, const Audit& audit) {
  const Wording wording = plain_wording();
  const bool named_by_file = table.id.source == "local" && contains(table.origin, table.id.name);
  Blocks blocks = {Heading{1, named_by_file ? table.origin : table.origin + ": " + title_of(table.id)},
                   Paragraph{"Read as " + join(table.reading, "; ") + "."}};
  if (table.id.source == "local" && !table.title.empty())
    blocks.insert(blocks.begin() + 1, Paragraph{table.title});
  if (table.kind != TableKind::values) append(blocks, verdict_and_digits(table, audit, wording));
  if (audit.spectrum && table.size() > 1 && table.size() <= 8)
    blocks.emplace_back(Paragraph{eigenvalues_of(audit.spectrum->eigenvalues, wording)});
  append(blocks, findings_of(table, audit, wording));
  append(blocks, offenders_of(table, audit, wording));
  if (const auto& values = audit.thresholds.values;
      !values.empty() && values.size() <= 20 &&
      std::any_of(values.begin(), values.end(),
                  [](const ValueThreshold& value) { return value.printed_decimals; })) {
    Listing listing{"Decimals for rounding the values and uncertainties together:",
                    {{"Quantity"}, {"Printed", true}, {"Threshold", true}, {"As significant digits", true}}};
    const auto shown = [](const std::optional<int>& digits) { return digits ? std::to_string(*digits) : ""; };
    for (const ValueThreshold& value : values) {
      listing.rows.push_back({value.quantity, shown(value.printed_decimals),
                              wording.threshold(value.decimals, audit.thresholds.is_lower_bound),
                              shown(value.significant_digits)});
    }
    blocks.emplace_back(std::move(listing));
  }
  return blocks;
}

struct CheckCommand {
  CheckRequest request;
  std::string fail_on = "invalid";
  std::string against;
  std::string database;

  void declare(Command& command) {
    command.arguments("FILE", request.paths, "Files or folders; - is standard input");
    command.list("--checks", "NAME", request.checks,
                 "Which of spectrum, rounding, subsets and release to run (default: all)");
    command.choice(
        "--fail-on", {"invalid", "error", "warning", "never"},
        [this](const std::string& level) { fail_on = level; },
        "Exit with 1 on this or worse (the first is the default)");
    command.flag("--cramer", request.cramer, "Take R² = n + 2, not 1, in the thresholds of values");
    command.text("--against", "CODATA[:RELEASE]", against,
                 "Instead, check the constants in these files or folders against the published values");
    command.text("--db", "FILE", database,
                 "With --against: a database with NIST's listings (default: constaudit.db, if there is one)");
    declare_identity(command, request.table.reading);
    declare_input(command, request.table);
  }

  Exit run() const {
    warn_of_unused({{"db", against.empty() && !database.empty()}}, "without --against");
    if (!against.empty()) {
      const TableInput& input = request.table;
      const TableId& id = input.reading.id;
      warn_of_unused({{"checks", !request.checks.empty()},
                      {"cramer", request.cramer},
                      {"only", !input.only.empty()},
                      {"table", !input.table.empty()},
                      {"values", !input.values.empty()},
                      {"source", !id.source.empty()},
                      {"release", !id.release.empty()},
                      {"name", !id.name.empty()},
                      {"copied-by", !input.reading.copied_by.empty()}},
                     "with --against");
      return tell(check_constants({request.paths, request.table.reading, against, database}), fail_on);
    }
    std::string separator;
    const auto print_table = [&](const CheckedTable& checked) {
      print(std::exchange(separator, "\n\n"));
      print(describe(checked.table, checked.audit));
    };
    // A library of nuclear data has thousands of matrices, so only those with an error are shown in full.
    const bool shows_all = console().verbose || !request.table.table.empty();
    MaterialLines materials;
    const auto take = [&](const CheckedTable& checked) {
      const bool is_counted = !shows_all && nuclear_name(checked.table.id);
      if (is_counted) materials.add(checked.table, checked.audit);
      if (!is_counted || checked.audit.has_finding(Severity::error)) print_table(checked);
    };
    const CheckResult result = console().json ? check_files(request) : check_files(request, take);
    if (Blocks lines = materials.blocks(plain_wording()); !lines.empty()) {
      lines.emplace_back(Paragraph{"--table shows one matrix in full, and --verbose all of them.", true});
      print(std::exchange(separator, "\n\n"));
      print(lines);
    }
    if (console().json && result.files_read > 0) print_json(json_of(result));
    for (const CheckedTable& listed : result.value_tables) {
      if (!console().json && !listed.audit.findings.empty()) print_table(listed);
    }
    if (!result.failures.empty()) return Exit::failed;
    return result.meets(fail_on) ? Exit::invalid : Exit::done;
  }
};

}  // namespace

CommandSpec check_command() {
  return command_spec<CheckCommand>("check", "Audit the tables in a file, with no database",
                                    "constaudit check corrcoef2014.txt --only e,h,me,alphinv");
}

}  // namespace constaudit
