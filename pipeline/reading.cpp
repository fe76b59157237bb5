#include "pipeline/reading.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "audit/mirrors.hpp"
#include "audit/release/groups.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/log.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/grid/qualifiers.hpp"
#include "ingest/read.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

bool is_numbered(const Table& table) {
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (table.quantities[i].key != std::to_string(i + 1)) return false;
  }
  return true;
}

/// By label or, where one of the two has none, by position.
void join_values(Table& table, const Table& values) {
  const std::vector<std::string> keys = table.keys();
  const auto unknown =
      std::find_if(keys.begin(), keys.end(), [&](const std::string& key) { return !values.find(key); });
  if (unknown != keys.end() && table.size() == values.size() && (is_numbered(table) || is_numbered(values))) {
    const bool takes_labels = is_numbered(table);
    for (std::size_t i = 0; i < table.size(); ++i) {
      Quantity& quantity = table.quantities[i];
      const auto lone_uncertainty = quantity.lone_uncertainty;
      if (takes_labels) quantity = values.quantities[i];
      quantity.measured = values.quantities[i].measured;
      quantity.distribution = values.quantities[i].distribution;
      if (quantity.measured && !quantity.measured->uncertainty)
        quantity.measured->uncertainty = lone_uncertainty;
    }
    table.reading.push_back(fmt::format("values from {}, matched by position", values.origin));
    return;
  }
  if (unknown != keys.end() && !table.names_constants)
    fail("{} has no value for {}, which {} names", values.origin, quote(*unknown), table.origin);
  attach_values(table, values);
  table.reading.push_back(fmt::format("values from {}", values.origin));
}

void replace_quantities(Table& table, const std::vector<Quantity>& quantities) {
  if (quantities.size() != table.size())
    fail("it has {}, but {}", counted(table.size(), "row"), counted(quantities.size(), "label"));
  std::set<std::string> keys;
  for (const Quantity& quantity : quantities) {
    if (!keys.insert(quantity.key).second) fail("the label {} is given twice", quote(quantity.key));
  }
  for (Finding& defect : table.defects) {
    for (std::string& key : defect.quantities) {
      if (const auto position = table.find(key)) key = quantities[*position].key;
    }
  }
  for (std::size_t i = 0; i < table.size(); ++i) {
    const auto on_diagonal = table.quantities[i].lone_uncertainty;
    table.quantities[i] = quantities[i];
    table.quantities[i].lone_uncertainty = on_diagonal;
  }
}

/// "fit", "fit 2", "fit 3": the tables of one file that do not name themselves.
bool is_numbered_alike(const std::vector<Table>& tables) {
  return tables.size() > 1 && tables[1].id.name == tables[0].id.name + " 2";
}

std::string names_of_tables(const std::vector<Table>& tables) {
  std::vector<std::string> names;
  names.reserve(tables.size());
  for (const Table& table : tables)
    names.push_back(
        fmt::format("'{}'{}", table.id.name,
                    is_numbered_alike(tables) && !table.title.empty() ? " (" + table.title + ")" : ""));
  return names.empty() ? "none" : list_in_words(names);
}

void keep_named(std::vector<Table>& tables, const std::string& wanted, const std::string& origin) {
  const std::string names = names_of_tables(tables);
  const auto keep_if = [&](const auto& matches) {
    if (std::none_of(tables.begin(), tables.end(), matches)) return false;
    std::erase_if(tables, std::not_fn(matches));
    return true;
  };
  const auto number = static_cast<std::size_t>(parse_int(wanted).value_or(0));
  const std::string numbered = number >= 1 && number <= tables.size() && is_numbered_alike(tables)
                                   ? tables[number - 1].id.name
                                   : wanted;
  if (!keep_if([&](const Table& table) { return table.id.name == numbered; }) &&
      !keep_if([&](const Table& table) { return contains(lower(table.id.name), lower(wanted)); }) &&
      !keep_if([&](const Table& table) { return contains(lower(table.title), lower(wanted)); }))
    tables.clear();
  if (tables.empty()) fail("{} has no table {}; it has {}", origin, quote(wanted), names);
}

void keep_quantities(std::vector<Table>& tables, const std::vector<std::string>& keys) {
  const auto lacks = [&](const Table& table) { return !select_constants(table, keys, builtin_glossary()); };
  if (!std::all_of(tables.begin(), tables.end(), lacks)) std::erase_if(tables, lacks);
  for (Table& table : tables)
    table = within(table.origin, [&] { return require_constants(table, keys, builtin_glossary()); });
}

}  // namespace

void require_sense(const ReadOptions& options) {
  const std::vector<std::string> formats = readable_formats();
  if (!options.format.empty() && std::find(formats.begin(), formats.end(), options.format) == formats.end())
    fail("the format {} is not one of {}", quote(options.format), join(formats, ", "));
  require_within("digits", options.digits, 0, 100);
}

Contents read_contents(std::string_view bytes, const std::string& origin, const ReadOptions& options) {
  Contents contents = read_tables(bytes, origin, options);
  for (Table& table : contents.tables) {
    reconcile_mirrored_cells(table);
    if (options.symmetrize) symmetrize(table);
  }
  return contents;
}

Contents TableInput::read(const std::string& path) const {
  require_sense(reading);
  Contents contents = read_contents(content ? *content : read_file(path), origin_of(path), reading);
  for (Table& found : contents.tables) {
    if (!quantities.empty()) within(origin_of(path), [&] { replace_quantities(found, quantities); });
  }
  if (!table.empty()) keep_named(contents.tables, table, origin_of(path));
  if (!only.empty()) keep_quantities(contents.tables, only);
  if (values.empty()) return contents;
  const Table listed = read_values(values, reading);
  for (Table& matrix : contents.tables) {
    if (!matrix.has_matrix()) continue;
    join_values(matrix, listed);
    matrix.reading.back() += fmt::format(" ({})", join(listed.reading, "; "));
    note_unused_uncertainties(matrix);
  }
  return contents;
}

Table TableInput::read_matrix(const std::string& path) const {
  Contents contents = read(path);
  for (const std::string& problem : contents.problems) log_warning(problem);
  if (contents.tables.size() > 1)
    std::erase_if(contents.tables, [](const Table& found) { return !found.has_matrix(); });
  if (contents.tables.empty()) fail("{}: there is no matrix in it", origin_of(path));
  if (contents.tables.size() > 1)
    fail("{} has {} matrices, {}; choose one with {}", origin_of(path), contents.tables.size(),
         names_of_tables(contents.tables), option("table"));
  for (const std::string& note : contents.notes) log_note(note);
  log_note(fmt::format("{}: read as {}", origin_of(path), join(contents.tables.front().reading, "; ")));
  return std::move(contents.tables.front());
}

Table read_values(const std::string& path, const ReadOptions& like) {
  ReadOptions options;
  options.layout = Layout::values;
  options.encoding = like.encoding;
  options.columns = like.columns;
  options.decimal_mark = like.decimal_mark;
  options.id.source = like.id.source;
  Contents contents = read_tables(read_file(path), origin_of(path), options);
  if (contents.tables.size() != 1)
    fail("{}: expected one list of values, but found {}", origin_of(path), contents.tables.size());
  return std::move(contents.tables.front());
}

}  // namespace constaudit
