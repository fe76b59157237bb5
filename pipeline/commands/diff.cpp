#include "pipeline/commands/diff.hpp"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/runtime/log.hpp"
#include "pipeline/comparing.hpp"
#include "pipeline/releases.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

Edition edition_of(Table table) {
  Edition edition;
  if (table.kind == TableKind::block) fail("{}: {}", table.origin, table.defects.front().message);
  std::optional<Table>& part = table.has_matrix() ? edition.matrix : edition.values;
  part = std::move(table);
  return edition;
}

Json change_json(const Change& change) {
  return {{"kind", name_of(change.kind)},
          {"key", change.key},
          {"other_key", change.other_key.empty() ? Json() : Json(change.other_key)},
          {"old", change.before},
          {"new", change.after},
          {"size", change.size ? Json(*change.size) : Json()},
          {"table_name", change.table.empty() ? Json() : Json(change.table)}};
}

bool is_file(const std::string& name) {
  std::error_code ignored;
  return name == "-" ||
         (std::filesystem::exists(name, ignored) && !std::filesystem::is_directory(name, ignored)) ||
         (contains(name, ".") && !contains(name, ":"));
}

/// One of the two things that are compared.
struct Side {
  Edition edition;
  std::optional<Release> release{};  ///< If it is a whole one.
};

Side side_in(const Releases& releases, const std::string& name, const std::string& chosen_table) {
  const std::size_t at = name.rfind('@');
  std::vector<std::string> parts = split(name.substr(0, at), ':');
  if (parts.size() == 1 || parse_int(parts[0])) parts.insert(parts.begin(), std::string(kCodata));
  const Release release = releases.find(parts[0] + ":" + parts[1]);
  const std::string table =
      parts.size() > 2 ? join(std::vector(parts.begin() + 2, parts.end()), ":") : chosen_table;
  if (table.empty() && at == std::string::npos) return {releases.edition(release), release};

  Database& database = releases.database(quote(name));
  const auto revisions = list_revisions(
      database, {release.source, release.name, table.empty() ? std::string(kWholeMatrix) : table});
  const auto number = at == std::string::npos
                          ? revisions.size()
                          : static_cast<std::size_t>(parse_int(name.substr(at + 1)).value_or(0));
  if (number < 1 || number > revisions.size())
    fail("{}: that table has {}", name, counted(revisions.size(), "revision"));
  return {edition_of(load_table_with_values(database, release, revisions[number - 1]))};
}

/// A release of CODATA's is one adjustment. Anyone else's is a collection of tables, to be paired by name.
Differences differences_between(const Side& before, const Side& after, const Releases* releases,
                                const std::vector<std::string>& only) {
  Differences found;
  if (before.release && after.release && after.release->source != kCodata) {
    if (found.add_tables(releases->database("diff"), {*before.release}, *after.release, only) > 0)
      return found;
    if (before.release->matrices().size() > 1 || after.release->matrices().size() > 1 ||
        after.release->source == "PDG")
      fail("the two releases have no table of the same name; name each as SOURCE:RELEASE:TABLE");
  }
  if (!(before.edition.values && after.edition.values) && !(before.edition.matrix && after.edition.matrix))
    fail("one is a matrix and the other a list of values, so they cannot be compared");
  found.add(before.edition, after.edition, only);
  return found;
}

}  // namespace

DiffResult compare_editions(const DiffRequest& request) {
  TableInput input = request.table;
  const std::vector<std::string> only = std::exchange(input.only, {});
  std::optional<Releases> releases;
  const auto side_named = [&](const std::string& name) -> Side {
    if (is_file(name)) return {edition_of(input.read_matrix(name))};
    if (!releases) releases.emplace(request.database);
    return side_in(*releases, name, input.table);
  };
  const Side before = side_named(request.before);
  const Side after = side_named(request.after);
  if (!is_file(request.before) && !is_file(request.after))
    warn_of_unused(TableInput{input.reading, input.values, {}, {}}, "unless a file is compared");
  warn_of_unused({{"db", !releases && !request.database.empty()}}, "when two files are compared");
  Differences found = differences_between(before, after, releases ? &*releases : nullptr, only);
  const bool is_partial = !found.notes.empty();
  for (const Edition* edition : {&before.edition, &after.edition}) {
    if (!edition->values || !edition->matrix) continue;
    if (std::string note = about_our_rounding(*edition->values, *edition->matrix); !note.empty())
      found.notes.push_back(std::move(note));
  }
  for (const std::string& note : found.notes) log_note(note);
  const auto& later = after.edition.values ? after.edition.values : after.edition.matrix;
  return {request.before, request.after,         std::move(found.changes), later && later->names_constants,
          is_partial,     std::move(found.notes)};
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
