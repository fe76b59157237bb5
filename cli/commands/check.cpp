#include <nlohmann/json.hpp>

#include "audit/release/release_audit.hpp"
#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "cli/support/reprint.hpp"
#include "core/base/text.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

Blocks describe(const Table& table, const Audit& audit) {
  const Wording wording{builtin_glossary(), false};
  const bool named_by_file = table.id.source == "local" && contains(table.origin, table.id.name);
  Blocks blocks = {Heading{1, named_by_file ? table.origin : table.origin + ": " + title_of(table.id)},
                   Paragraph{"Read as " + join(table.reading, "; ") + "."}};
  if (table.id.source == "local" && !table.title.empty())
    blocks.insert(blocks.begin() + 1, Paragraph{table.title});
  append(blocks, verdict_and_digits(table, audit, wording));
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

class CheckCommand {
 public:
  void declare(Command& command) {
    command.arguments("FILE", paths_, "Files or folders; - is standard input");
    command.list("--checks", "NAME", checks_,
                 "Which of spectrum, rounding and subsets to run (default: all)");
    command.flag("--cramer", options_.cramer, "Take R² = n + 2, not 1, in the thresholds of values");
    command.text("--against", "CODATA[:RELEASE]", against_,
                 "Instead, check the constants in these files or folders against the published values");
    command.text("--db", "FILE", database_path_,
                 "With --against: a database with NIST's listings (default: constaudit.db, if there is one)");
    declare_identity(command, input_.reading);
    declare_input(command, input_);
  }

  Exit run() {
    if (!against_.empty()) return check_against(paths_, input_.reading, against_, database_path_);
    choose_checks();
    const std::vector<InputFile> files = list_files(paths_);
    input_.reading.overrides_id = files.size() == 1;
    for (const InputFile& file : files) {
      try {
        check_file(file);
      } catch (const Error& error) {
        file.is_skipped_for(error) ? skip(error.what()) : record_failure(error.what());
      } catch (const std::logic_error& fault) {
        record_failure(fault.what());
      }
    }
    if (console().json && files_read_ > 0) print_json(json_);
    if (matrices_ == 0 && !failed_)
      record_failure(fmt::format("{}: there is no correlation or covariance matrix to check",
                                 origin_of(join(paths_, ", "))));
    if (failed_) return Exit::failed;
    return invalid_ ? Exit::invalid : Exit::done;
  }

 private:
  void choose_checks() {
    if (!checks_.empty()) options_.rounding = options_.subsets = false;
    for (const std::string& name : checks_) {
      if (name != "spectrum" && name != "rounding" && name != "subsets")
        fail("--checks: {} is not one of spectrum, rounding, subsets", quote(name));
      options_.rounding = options_.rounding || name == "rounding";
      options_.subsets = options_.subsets || name == "subsets";
    }
  }

  void skip(const std::string& reason) {
    log_warning("skipped " + reason);
    json_["passed_over"].push_back(reason);
  }

  void record_failure(const std::string& message) {
    log_error(message);
    failed_ = true;
  }

  void check_file(const InputFile& file) {
    input_.reading.title = file.title;
    const Contents contents = input_.read(file.path);
    ++files_read_;
    for (const std::string& note : contents.notes) log_note(note);
    for (const std::string& reason : contents.skipped) skip(reason);
    for (const std::string& problem : contents.problems) record_failure(problem);
    for (const Table& table : contents.tables) {
      if (table.kind == TableKind::values) {
        log_note(fmt::format("{}: read as {}", table.origin, join(table.reading, "; ")));
        json_["value_tables"].push_back(
            {{"name", table.id.name}, {"n", table.size()}, {"reading", table.reading}});
        continue;
      }
      const Audit audit =
          within(table.origin, [&] { return audit_table(table, options_, {builtin_glossary()}); });
      matrices_ += table.has_matrix() ? 1 : 0;
      invalid_ = invalid_ || audit.is_invalid();
      if (console().json) {
        json_["tables"].push_back(audit_json(table, audit));
      } else {
        print(std::exchange(separator_, "\n\n"));
        print(describe(table, audit));
      }
    }
  }

  std::vector<std::string> paths_;
  std::vector<std::string> checks_;
  std::string against_;
  std::string database_path_;
  TableInput input_;
  AuditOptions options_;

  Json json_ = {{"tables", Json::array()}, {"value_tables", Json::array()}, {"passed_over", Json::array()}};
  std::string separator_;
  std::size_t files_read_ = 0;
  std::size_t matrices_ = 0;
  bool invalid_ = false;
  bool failed_ = false;
};

}  // namespace

CommandSpec check_command() {
  return command_spec<CheckCommand>("check", "Audit the tables in a file, with no database",
                                    "constaudit check corrcoef2014.txt --only e,h,me,alphinv");
}

}  // namespace constaudit
