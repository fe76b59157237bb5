#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "pipeline/commands/stored.hpp"
#include "reports/csv.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

void print_as_csv(const QueryResult& result) {
  std::string csv = csv_row(result.columns);
  for (const auto& row : result.rows) {
    std::vector<std::string> fields;
    fields.reserve(row.size());
    for (const SqlValue& value : row) fields.push_back(text_of(value));
    csv += csv_row(fields);
  }
  print(csv);
}

void print_as_table(const QueryResult& result) {
  Listing listing;
  for (const std::string& name : result.columns) listing.columns.push_back({name});
  for (const auto& row : result.rows) {
    auto& cells = listing.rows.emplace_back();
    for (std::size_t c = 0; c < row.size(); ++c) {
      const double* real = std::get_if<double>(&row[c]);
      cells.emplace_back(real != nullptr ? fmt::format("{:.15g}", *real) : text_of(row[c]));
      if (real != nullptr || std::holds_alternative<std::int64_t>(row[c])) listing.columns[c].numeric = true;
    }
  }
  // A row stays on one line, however long, for grep.
  print(render_text({listing}, std::size_t{1} << 30U, false));
}

struct SqlCommand {
  std::string statement;
  std::string database_path;
  std::string format = "table";
  bool csv = false;

  void declare(Command& command) {
    command.argument("QUERY", statement, "One SELECT statement; - reads it from standard input");
    declare_database(command, database_path);
    command.choice(
        "--format", {"table", "csv", "json"}, [this](const std::string& name) { format = name; },
        "How to print the rows");
    command.flag("--csv", csv, "The same as --format csv");
  }

  Exit run() const {
    const QueryResult result = query_database(database_path, statement);
    if (console().json || format == "json") {
      print_json(json_of(result));
    } else if (csv || format == "csv") {
      print_as_csv(result);
    } else {
      print_as_table(result);
    }
    return Exit::done;
  }
};

}  // namespace

CommandSpec sql_command() {
  return command_spec<SqlCommand>("sql", "Query the database, read-only",
                                  "constaudit sql \"SELECT release, min_eigenvalue FROM negative_cases WHERE "
                                  "quantities = 'e,h,me,alphinv'\"");
}

}  // namespace constaudit
