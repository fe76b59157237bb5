#include "pipeline/commands/diff.hpp"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/runtime/log.hpp"
#include "pipeline/releases.hpp"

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

Edition edition_named(const std::string& name, const DiffRequest& request) {
  std::error_code ignored;
  if (name == "-" ||
      (std::filesystem::exists(name, ignored) && !std::filesystem::is_directory(name, ignored)) ||
      (contains(name, ".") && !contains(name, ":"))) {
    return edition_of(request.table.read_matrix(name));
  }
  const std::size_t at = name.rfind('@');
  std::vector<std::string> parts = split(name.substr(0, at), ':');
  if (parts.size() == 1 || parse_int(parts[0])) parts.insert(parts.begin(), std::string(kCodata));
  const Releases releases(request.database);
  const Release release = releases.find(parts[0] + ":" + parts[1]);
  const std::string table =
      parts.size() > 2 ? join(std::vector(parts.begin() + 2, parts.end()), ":") : request.table.table;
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

}  // namespace

DiffResult compare_editions(const DiffRequest& request) {
  const Edition before = edition_named(request.before, request);
  const Edition after = edition_named(request.after, request);
  if (!(before.values && after.values) && !(before.matrix && after.matrix))
    fail("one is a matrix and the other a list of values, so they cannot be compared");
  DiffResult result{request.before, request.after, compare(before, after),
                    (after.values ? after.values : after.matrix)->names_constants};
  for (const Edition* edition : {&before, &after}) {
    if (!edition->values || !edition->matrix) continue;
    if (std::string note = about_our_rounding(*edition->values, *edition->matrix); !note.empty()) {
      log_note(note);
      result.notes.push_back(std::move(note));
    }
  }
  return result;
}

Json json_of(const DiffResult& result) {
  Json json = {{"before", result.before},
               {"after", result.after},
               {"changes", Json::array()},
               {"notes", result.notes}};
  for (const Change& change : result.changes) json["changes"].push_back(change_json(change));
  return json;
}

}  // namespace constaudit
