#include "pipeline/comparing.hpp"

#include "audit/release/groups.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

std::vector<std::string> found_in(const std::optional<Table>& table, std::vector<std::string> keys) {
  std::erase_if(keys, [&](const std::string& key) {
    return !table || !select_constants(*table, {key}, builtin_glossary());
  });
  return keys;
}

void narrow(Edition& edition, const std::vector<std::string>& keys) {
  for (std::optional<Table>* table : {&edition.values, &edition.matrix}) {
    if (*table) *table = require_constants(**table, found_in(*table, keys), builtin_glossary());
  }
}

Edition by_name(const Table& table, std::vector<std::string>& notes) {
  NamedEdition named(table);
  if (!named.unnamed.empty()) {
    notes.push_back(fmt::format(
        "{}: {} not compared, as no name of their own was read for them, and PDG's numbers "
        "change between editions",
        table.id.label(), list_in_words(named.unnamed) + (named.unnamed.size() > 1 ? " were" : " was")));
  }
  return std::move(named.edition);
}

/// A label is the later edition's, if that has it.
std::string name_for(const std::string& label, const Table& before, const Table& after) {
  for (const Table* table : {&after, &before}) {
    if (const auto position = table->find(label)) return table->quantities[*position].name;
  }
  return label;
}

}  // namespace

void Differences::add(Edition before, Edition after, const std::vector<std::string>& only) {
  std::vector<std::string> keys = only;
  if (before.matrix && after.matrix && are_numbered_anew(*before.matrix, *after.matrix)) {
    for (std::string& key : keys) key = name_for(key, *before.matrix, *after.matrix);
    before = by_name(*before.matrix, notes);
    after = by_name(*after.matrix, notes);
  }
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const std::array tables = {&before.values, &before.matrix, &after.values, &after.matrix};
    if (std::all_of(tables.begin(), tables.end(),
                    [&](const auto* table) { return found_in(*table, {keys[k]}).empty(); }))
      fail("neither has a quantity {}{}", quote(only[k]), builtin_glossary().suggestion(only[k]));
  }
  if (!keys.empty()) {
    narrow(before, keys);
    narrow(after, keys);
  }
  for (Change& change : compare(before, after)) changes.push_back(std::move(change));
}

std::size_t Differences::add_tables(Database& database, const std::vector<Release>& earlier,
                                    const Release& release, const std::vector<std::string>& only) {
  std::size_t count = 0;
  for (const Revision* revision : release.matrices()) {
    const auto previous = std::find_if(earlier.rbegin(), earlier.rend(), [&](const Release& other) {
      const Revision* same = other.find(revision->table.name);
      return same != nullptr && (same->kind == TableKind::correlation || same->kind == TableKind::covariance);
    });
    if (previous == earlier.rend()) continue;
    const std::size_t first = changes.size();
    add({std::nullopt, load_table(database, *previous->find(revision->table.name))},
        {std::nullopt, load_table(database, *revision)}, only);
    for (std::size_t k = first; k < changes.size(); ++k) {
      changes[k].table = revision->table.name;
      changes[k].previous_release = previous->name;
    }
    ++count;
  }
  return count;
}

std::vector<Release> releases_to_compare_with(const std::vector<Release>& releases, std::size_t k) {
  const std::string& source = releases[k].source;
  std::vector<Release> earlier;
  for (std::size_t i = source == kCodata ? k - 1 : 0; i < k && (source == kCodata || source == "PDG"); ++i) {
    if (releases[i].source == source) earlier.push_back(releases[i]);
  }
  return earlier;
}

std::vector<Change> changes_since(Database& database, const std::vector<Release>& earlier,
                                  const Release& release) {
  Differences found;
  try {
    if (release.source == kCodata) {
      found.add(load_edition(database, earlier.back()), load_edition(database, release));
    } else {
      found.add_tables(database, earlier, release);
    }
  } catch (const Error& error) {
    log_warning(fmt::format("{} {} could not be compared with {}: {}", release.source, release.name,
                            earlier.back().name, error.what()));
  }
  return found.changes;
}

}  // namespace constaudit
