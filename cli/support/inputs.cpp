#include "cli/support/inputs.hpp"

#include "core/model/names.hpp"
#include "pipeline/releases.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
void declare_reading(Command& command, ReadOptions& options, const std::string& digits_flag) {
  command.section("How to read a file (only where it is ambiguous)");
  command.choice(
      "--format", readable_formats(), [&options](const std::string& name) { options.format = name; },
      "The file's format");
  command.choice(
      "--layout", {"auto", "matrix", "long", "values", "observations", "shifts"},
      [&options](const std::string& name) { options.layout = from_name<Layout>(name); }, "What the rows are");
  command.choice(
      "--kind", {"correlation", "covariance"},
      [&options](const std::string& name) { options.kind = from_name<TableKind>(name); },
      "What the numbers are");
  command.toggle("percent", options.percent, "The correlations are in percent");
  command.toggle("diagonal", options.diagonal, "A triangle includes its diagonal");
  command.integer(digits_flag, options.digits,
                  "The table was rounded to N decimals (a covariance: N significant digits)");
  command.text("--step", "S", options.step, "The table was rounded to multiples of S, such as 0.05 or 5%");
  command.flag("--symmetrize", options.symmetrize, "Take the mean of two cells that should be equal");
  command.flag("--uncertainties-on-diagonal", options.uncertainties_on_diagonal,
               "The diagonal holds uncertainties, and the rest correlations");
  command.list(
      "--columns", "ROLE", options.columns,
      "What each column of a list of values is: label, value, uncertainty, stat, syst, unit or skip");
  command.flag("--missing-zero", options.missing_zero, "Absent pairs are zero");
  command.text("--encoding", "NAME", options.encoding, "The text's encoding, such as ISO-8859-2");
  command.text("--delimiter", "C", options.delimiter,
               "A character, 'tab', 'space', or 'spaces' for two or more");
  command.choice(
      "--decimal", {".", ","}, [&options](const std::string& mark) { options.decimal_mark = mark; },
      "The decimal mark");
  command.text("--sheet", "NAME", options.sheet, "Read only this sheet of a workbook");
}

void declare_identity(Command& command, ReadOptions& options) {
  command.text("--source", "S", options.id.source,
               "Who published the tables, such as CODATA (default: 'local')");
  command.text("--release", "R", options.id.release,
               "Their release, such as 2022 (default: the folder's name)");
  command.text("--copied-by", "WHO", options.copied_by,
               "The tables are a copy that WHO collected, so their faults are not charged to the publisher");
  command.text("--name", "NAME", options.id.name, "The table's name (default: the file's)");
}

void declare_database(Command& command, std::string& path) {
  path = kDefaultDatabase;
  command.text("--db", "FILE", path, "The database");
}

void declare_patience(Command& command, std::optional<int>& seconds) {
  command.integer("--wait", seconds,
                  "Seconds to wait while another program holds the database (default: 600)");
}

void declare_optional_database(Command& command, std::string& path) {
  command.text("--db", "FILE", path,
               "A database with loaded releases (default: constaudit.db, if there is one)");
}

void declare_input(Command& command, TableInput& input, const std::string& digits_flag) {
  command.list("--only", "KEY", input.only, "Use only these quantities, in this order");
  command.text("--table", "NAME", input.table, "Which of a file's tables to use");
  command.text("--values", "FILE", input.values, "A second file, with the values and uncertainties");
  declare_reading(command, input.reading, digits_flag);
}

void declare_draft(Command& command, DraftRequest& draft) {
  command.text("--adjustment", "NAME", draft.adjustment,
               "In place of a release, a draft from this adjustment, such as codata-2018");
  command.list("--with", "FILE", draft.with, "Add these measurements to it", false);
  command.list("--without", "LABEL", draft.without, "Leave out these of its data or groups");
}

}  // namespace constaudit
