#include "db/tables.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/json/json.hpp"
#include "core/model/names.hpp"
#include "db/cells.hpp"
#include "db/connection.hpp"
#include "db/row_writer.hpp"

namespace constaudit {
namespace {

template <typename... Args>
std::vector<Revision> select_revisions(Database& database, std::string_view condition, const Args&... args) {
  std::vector<Revision> revisions;
  const auto add = [&](Row& row) {
    revisions.push_back({integer_at(row, 0),
                         {text_at(row, 1), text_at(row, 2), text_at(row, 3)},
                         integer_at<int>(row, 4),
                         integer_at<bool>(row, 5),
                         from_name<TableKind>(text_at(row, 6)),
                         integer_at<std::size_t>(row, 7),
                         integer_at(row, 8),
                         text_at(row, 9),
                         Connection::column<RowId>(row, 10)});
  };
  database.connection().each(
      fmt::format("SELECT r.id, t.source, t.release, t.name, r.number, r.is_current, "
                  "r.kind, r.n, r.file_id, f.sha256, r.parent_id FROM tables t "
                  "JOIN revisions r ON r.table_id = t.id JOIN files f ON f.id = r.file_id WHERE {} "
                  "ORDER BY t.source <> 'CODATA', t.source <> 'PDG', t.source, t.release, t.name, r.number",
                  condition),
      add, args...);
  return revisions;
}

RowId table_row(Connection& connection, const TableId& id) {
  const auto known = connection.value<RowId>(
      "SELECT id FROM tables WHERE source = ? AND release = ? AND name = ?", id.source, id.release, id.name);
  return known ? *known
               : connection.run("INSERT INTO tables (source, release, name) VALUES (?, ?, ?)", id.source,
                                id.release, id.name);
}

auto row_of_quantity(const Table& table, std::size_t i) {
  using Text = std::optional<std::string>;
  using Number = std::optional<double>;
  const Quantity& quantity = table.quantities[i];
  const auto& measured = quantity.measured;
  const auto uncertainty = measured ? measured->uncertainty : std::nullopt;
  Number scale = 1;
  if (table.kind == TableKind::covariance) {
    const Extended variance = table.matrix.approximate(i, i);
    scale = variance > 0 ? Number(static_cast<double>(1 / sqrt(variance))) : std::nullopt;
  }
  return std::tuple(quantity.key, quantity.published_key, quantity.name, quantity.unit, quantity.line,
                    measured ? Text(measured->value_text) : std::nullopt,
                    uncertainty ? Text(measured->uncertainty_text) : std::nullopt,
                    measured ? Text(measured->value.str()) : std::nullopt,
                    uncertainty ? Text(uncertainty->is_zero() ? "0" : uncertainty->str()) : std::nullopt,
                    measured ? Number(measured->value.to_double()) : std::nullopt,
                    uncertainty ? Number(uncertainty->to_double()) : std::nullopt, measured && measured->cut,
                    scale);
}

void store_quantities(Connection& connection, RowId revision, const Table& table) {
  static const RowWriter kQuantities("quantities", 1, std::tuple_size_v<decltype(row_of_quantity(table, 0))>);
  kQuantities.insert(connection, {revision}, table.size(),
                     [&](std::size_t i) { return row_of_quantity(table, i); });
  // Where two have one key, the first keeps it.
  connection.run(
      "INSERT INTO keys SELECT revision_id, key, position, 0, name, unit FROM quantities "
      "WHERE revision_id = ? ORDER BY position ON CONFLICT DO NOTHING",
      revision);
  for (const Alias& alias : table.aliases) {
    connection.run("INSERT INTO keys VALUES (?, ?, ?, 1, ?, ?) ON CONFLICT DO NOTHING", revision, alias.key,
                   alias.position, alias.name, alias.unit);
  }
}

/// With the groups that were cut from them. Those are looked for by name, as there is no index of parents.
void retire_revisions(Connection& connection, RowId table_id) {
  if (!connection.value<RowId>("SELECT 1 FROM revisions WHERE table_id = ? LIMIT 1", table_id)) return;
  connection.run("UPDATE revisions SET is_current = 0 WHERE is_current = 1 AND table_id = ?", table_id);
  connection.run(
      "UPDATE revisions SET is_current = 0 WHERE is_current = 1 "
      "AND table_id IN (SELECT part.id FROM tables whole JOIN tables part USING (source, release) "
      "WHERE whole.id = ?1 AND part.name BETWEEN ?2 AND ?2 || x'FF') "
      "AND parent_id IN (SELECT id FROM revisions WHERE table_id = ?1)",
      table_id, std::string(kGroupPrefix));
}

/// The release is to be audited and compared again.
void note_withdrawal(Connection& connection, const TableId& table, const std::string& reason,
                     bool is_undone) {
  connection.run("INSERT INTO withdrawals (table_id, is_undone, reason) VALUES (?, ?, ?)",
                 table_row(connection, table), is_undone, reason);
  connection.run("DELETE FROM audited_releases WHERE source = ? AND release = ?", table.source,
                 table.release);
  connection.run(
      "DELETE FROM comparisons WHERE source = ?1 AND (?2 IN (release, previous_release) "
      "OR id IN (SELECT comparison_id FROM changes WHERE previous_release = ?2))",
      table.source, table.release);
}

Revision add_revision(Database& database, const Table& table, RowId table_id, RowId file,
                      std::optional<RowId> parent) {
  Connection& connection = database.connection();
  retire_revisions(connection, table_id);
  const RowId revision = connection.run(
      "INSERT INTO revisions (table_id, number, is_current, file_id, parent_id, kind, n, title, "
      "citation, origin, notes) SELECT ?1, count(*) + 1, 1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9 FROM revisions "
      "WHERE table_id = ?1",
      table_id, file, parent, name_of(table.kind), table.size(), table.title, table.citation, table.origin,
      serialize_notes(table));
  store_quantities(connection, revision, table);
  if (table.has_matrix()) store_cells(connection, revision, table);
  return select_revisions(database, "r.id = ?", revision).front();
}

/// A newer reader may take other numbers from the same bytes.
bool has_same_numbers(const Table& a, const Table& b) {
  const auto substance = [](const Quantity& quantity) {
    const Measurement measured = quantity.measured.value_or(Measurement{});
    return std::tuple(quantity.key, measured.value, measured.uncertainty);
  };
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (substance(a.quantities[i]) != substance(b.quantities[i])) return false;
    for (std::size_t j = 0; j < a.matrix.size(); ++j) {
      if (a.matrix(i, j).exponent() != b.matrix(i, j).exponent() && !a.matrix.is_zero(i, j)) return false;
      if (a.matrix(i, j) != b.matrix(i, j)) return false;
    }
  }
  return true;
}

Quantity quantity_from(Row& row) {
  Quantity quantity{text_at(row, 0), text_at(row, 1), text_at(row, 2),
                    text_at(row, 3), std::nullopt,    integer_at<std::size_t>(row, 4)};
  if (const auto value = Connection::column<std::string>(row, 5)) {
    const auto uncertainty = Connection::column<std::string>(row, 6);
    quantity.measured = {Decimal::from_str(*value),
                         uncertainty ? std::optional(Decimal::from_str(*uncertainty)) : std::nullopt,
                         integer_at<bool>(row, 7), text_at(row, 8), text_at(row, 9)};
  }
  return quantity;
}

}  // namespace

const Revision* Release::find(std::string_view table) const {
  const auto found = std::find_if(revisions.begin(), revisions.end(),
                                  [&](const Revision& revision) { return revision.table.name == table; });
  return found == revisions.end() ? nullptr : &*found;
}

const Revision* Release::values() const {
  const Revision* best = find(kListing);
  if (best != nullptr) return best;
  for (const Revision& revision : revisions) {
    if (revision.kind == TableKind::values && !revision.table.is_inputs() &&
        revision.table.name != kReportValues && (best == nullptr || revision.n > best->n))
      best = &revision;
  }
  return best;
}

std::vector<const Revision*> Release::matrices() const {
  std::vector<const Revision*> found;
  for (const Revision& revision : revisions) {
    if (!revision.parent && !revision.table.is_inputs() &&
        (revision.kind == TableKind::correlation || revision.kind == TableKind::covariance))
      found.push_back(&revision);
  }
  std::stable_sort(found.begin(), found.end(), [](const Revision* a, const Revision* b) {
    return std::pair(a->table.name == kWholeMatrix, a->n) > std::pair(b->table.name == kWholeMatrix, b->n);
  });
  return found;
}

std::vector<Release> list_releases(Database& database) {
  std::vector<Release> releases;
  for (Revision& revision : select_revisions(database, "r.is_current = 1")) {
    const TableId& id = revision.table;
    if (releases.empty() || releases.back().source != id.source || releases.back().name != id.release)
      releases.push_back({id.source, id.release, {}});
    releases.back().revisions.push_back(std::move(revision));
  }
  return releases;
}

std::vector<Revision> list_revisions(Database& database, const TableId& table) {
  return select_revisions(database, "t.source = ? AND t.release = ? AND t.name = ?", table.source,
                          table.release, table.name);
}

std::optional<Revision> store_table(Database& database, const Table& table, RowId file, bool restores) {
  Connection& connection = database.connection();
  const RowId table_id = table_row(connection, table.id);
  // A withdrawn table stays so until its file changes, even if a newer program reads that file again.
  if (const auto all = list_revisions(database, table.id);
      !all.empty() && !all.back().is_current && all.back().file == file)
    return std::nullopt;
  for (const Revision& earlier : select_revisions(
           database,
           "t.id = ? AND r.file_id = ? AND r.kind = ? AND r.n = ? AND r.notes = ? AND r.is_current >= ?",
           table_id, file, name_of(table.kind), table.size(), serialize_notes(table), restores)) {
    if (has_same_numbers(load_table(database, earlier), table)) return std::nullopt;
  }
  return add_revision(database, table, table_id, file, std::nullopt);
}

std::optional<Revision> find_under_other_name(Database& database, const Table& table, RowId file,
                                              const std::vector<TableId>& taken) {
  for (const Revision& revision :
       select_revisions(database,
                        "r.file_id = ? AND r.is_current = 1 AND r.parent_id IS NULL AND t.source = ? AND "
                        "r.kind = ? AND r.n = ?",
                        file, table.id.source, name_of(table.kind), table.size())) {
    if (std::find(taken.begin(), taken.end(), revision.table) == taken.end() &&
        has_same_numbers(load_table(database, revision), table))
      return revision;
  }
  return std::nullopt;
}

void rename_table(Database& database, const Revision& revision, const Table& table) {
  Connection& connection = database.connection();
  connection.run("UPDATE revisions SET is_current = 0 WHERE parent_id = ?", revision.id);
  connection.run("UPDATE tables SET release = ?, name = ? WHERE id = ?", table.id.release, table.id.name,
                 table_row(connection, revision.table));
  connection.run("UPDATE revisions SET origin = ? WHERE id = ?", table.origin, revision.id);
  connection.locked([&] { connection.caches() = {}; });
}

void withdraw_table(Database& database, const TableId& table, const std::string& reason) {
  Connection& connection = database.connection();
  retire_revisions(connection, table_row(connection, table));
  note_withdrawal(connection, table, reason, false);
}

void restore_table(Database& database, const TableId& table, const std::string& reason) {
  Connection& connection = database.connection();
  connection.run(
      "UPDATE revisions SET is_current = 1 WHERE id = (SELECT max(id) FROM revisions WHERE table_id = ?)",
      table_row(connection, table));
  note_withdrawal(connection, table, reason, true);
}

Revision store_group_table(Database& database, const Table& table, const Revision& parent) {
  const RowId table_id = table_row(database.connection(), table.id);
  for (const Revision& current :
       select_revisions(database, "t.id = ? AND r.is_current = 1 AND r.parent_id = ?", table_id, parent.id)) {
    const Table stored = load_table(database, current);
    if (stored.keys() == table.keys() && stored.printing == table.printing) return current;
  }
  return add_revision(database, table, table_id, parent.file, parent.id);
}

Table load_table(Database& database, const Revision& revision) {
  Connection& connection = database.connection();
  Table table;
  table.id = revision.table;
  table.kind = revision.kind;
  const auto describe = [&](Row& row) {
    table.title = text_at(row, 0);
    table.citation = text_at(row, 1);
    table.origin = text_at(row, 2);
    deserialize_notes(text_at(row, 3), table);
  };
  connection.each("SELECT title, citation, origin, notes FROM revisions WHERE id = ?", describe, revision.id);
  connection.each(
      "SELECT key, published_key, name, unit, line, value_exact, uncertainty_exact, is_cut, value_text, "
      "uncertainty_text FROM quantities WHERE revision_id = ? ORDER BY position",
      [&](Row& row) { table.quantities.push_back(quantity_from(row)); }, revision.id);
  connection.each(
      "SELECT key, position, name, unit FROM keys WHERE revision_id = ? AND is_alias",
      [&](Row& row) {
        table.aliases.push_back(
            {text_at(row, 0), integer_at<std::size_t>(row, 1), text_at(row, 2), text_at(row, 3)});
      },
      revision.id);
  if (table.has_matrix()) load_cells(connection, revision.id, table);
  return table;
}

Table load_table_with_values(Database& database, const Release& release, const Revision& revision) {
  Table table = load_table(database, revision);
  const Revision* values =
      release.source == kCodata && table.has_matrix() && !table.id.is_inputs() ? release.values() : nullptr;
  if (values != nullptr) attach_values(table, load_table(database, *values));
  return table;
}

void store_group(Database& database, const Group& group) {
  database.connection().run(
      "INSERT INTO constant_groups VALUES (?, ?) ON CONFLICT DO UPDATE SET keys = excluded.keys", group.name,
      join(group.keys, ","));
}

std::vector<Group> list_groups(Database& database) {
  std::vector<Group> groups;
  database.connection().each("SELECT name, keys FROM constant_groups ORDER BY rowid", [&](Row& row) {
    groups.push_back({text_at(row, 0), split(text_at(row, 1), ',')});
  });
  return groups;
}

}  // namespace constaudit
