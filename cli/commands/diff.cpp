#include <nlohmann/json.hpp>

#include <filesystem>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/releases.hpp"
#include "reports/content/sections.hpp"

namespace constaudit {
namespace {

Edition edition_of(Table table) {
  Edition edition;
  if (table.kind == TableKind::block) fail("{}: {}", table.origin, table.defects.front().message);
  (table.has_matrix() ? edition.matrix : edition.values) = std::move(table);
  return edition;
}

Json change_json(const Change& change) {
  return {{"kind", name_of(change.kind)},
          {"key", change.key},
          {"other_key", change.other_key.empty() ? Json() : Json(change.other_key)},
          {"old", change.before},
          {"new", change.after},
          {"size", change.size ? Json(*change.size) : Json()}};
}

struct DiffCommand {
  std::string first;
  std::string second;
  std::string database_path;
  std::optional<int> most;
  TableInput input;

  void declare(Command& command) {
    command.argument("A", first, "A file, or [SOURCE:]RELEASE[:TABLE][@REVISION]");
    command.argument("B", second, "The later one");
    declare_optional_database(command, database_path);
    command.integer("--most", most, "Show this many changes of each kind (default: 20); --json has them all");
    declare_input(command, input);
  }

  Edition load(const std::string& name) const {
    std::error_code ignored;
    if (name == "-" ||
        (std::filesystem::exists(name, ignored) && !std::filesystem::is_directory(name, ignored)) ||
        (contains(name, ".") && !contains(name, ":"))) {
      return edition_of(input.read_matrix(name));
    }
    const std::size_t at = name.rfind('@');
    std::vector<std::string> parts = split(name.substr(0, at), ':');
    if (parts.size() == 1 || parse_int(parts[0])) parts.insert(parts.begin(), std::string(kCodata));
    const Releases releases(database_path);
    const Release release = releases.find(parts[0] + ":" + parts[1]);
    const std::string table =
        parts.size() > 2 ? join(std::vector(parts.begin() + 2, parts.end()), ":") : input.table;
    if (table.empty() && at == std::string::npos) return releases.edition(release);

    Database& database = releases.database(quote(name));
    const auto revisions = list_revisions(
        database, {release.source, release.name, table.empty() ? std::string(kWholeMatrix) : table});
    const auto number = at == std::string::npos
                            ? revisions.size()
                            : static_cast<std::size_t>(parse_int(name.substr(at + 1)).value_or(0));
    if (number < 1 || number > revisions.size())
      fail("{}: that table has {}", name, counted(revisions.size(), "revision"));
    return edition_of(load_table_with_values(database, release, revisions[number - 1]));
  }

  Exit run() const {
    const Edition before = load(first);
    const Edition after = load(second);
    if (!(before.values && after.values) && !(before.matrix && after.matrix))
      fail("one is a matrix and the other a list of values, so they cannot be compared");
    const std::vector<Change> changes = compare(before, after);
    std::vector<std::string> notes;
    for (const Edition* edition : {&before, &after}) {
      if (!edition->values || !edition->matrix) continue;
      if (std::string note = about_our_rounding(*edition->values, *edition->matrix); !note.empty()) {
        log_note(note);
        notes.push_back(std::move(note));
      }
    }
    if (console().json) {
      Json json = {{"before", first}, {"after", second}, {"changes", Json::array()}, {"notes", notes}};
      for (const Change& change : changes) json["changes"].push_back(change_json(change));
      print_json(json);
    } else {
      print(describe_changes(changes, (after.values ? after.values : after.matrix)->names_constants,
                             most.value_or(20), {builtin_glossary(), false}));
    }
    return Exit::done;
  }
};

}  // namespace

CommandSpec diff_command() {
  return command_spec<DiffCommand>("diff", "Compare two releases, revisions or files",
                                   "constaudit diff 2014 2018");
}

}  // namespace constaudit
