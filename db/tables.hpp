#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/glossary.hpp"
#include "db/database.hpp"

/// Tables and their revisions. A revision never changes once it is stored.
namespace constaudit {

/// What is known of a revision without loading it.
struct Revision {
  RowId id = 0;
  TableId table;
  int number = 1;
  bool is_current = true;
  TableKind kind = TableKind::correlation;
  std::size_t n = 0;
  RowId file = 0;
  std::string sha256;
  std::optional<RowId> parent;  ///< For a named group.
};

/// A release's current revisions, by name.
struct Release {
  std::string source;
  std::string name;
  std::vector<Revision> revisions;

  const Revision* find(std::string_view table) const;

  /// The listing or, until that is loaded, the largest table of values.
  const Revision* values() const;

  /// The published matrices, the whole one first and then by size.
  std::vector<const Revision*> matrices() const;
};

/// CODATA first, then by source and release.
std::vector<Release> list_releases(Database& database);

/// Every revision of a table, the oldest first.
std::vector<Revision> list_revisions(Database& database, const TableId& table);

/// Adds a revision, unless the table already has one from the same bytes, read in the same way. With
/// `restores`, that one must be the current one. Call it inside a transaction.
std::optional<Revision> store_table(Database& database, const Table& table, RowId file,
                                    bool restores = false);

/// The current revision from this file that has the very numbers of `table`, under an identity that is none
/// of `taken`.
std::optional<Revision> find_under_other_name(Database& database, const Table& table, RowId file,
                                              const std::vector<TableId>& taken);
/// Gives a revision's table the identity of `table`, with all its history, and the revision its origin.
void rename_table(Database& database, const Revision& revision, const Table& table);

/// Leaves a table, and the groups that were cut from it, with no current revision.
void withdraw_table(Database& database, const TableId& table, const std::string& reason);
/// Makes its last revision current again. The next audit brings its groups back.
void restore_table(Database& database, const TableId& table, const std::string& reason);

/// Makes `table` the current revision of a named group, unless it is that already.
Revision store_group_table(Database& database, const Table& table, const Revision& parent);

Table load_table(Database& database, const Revision& revision);

/// With the values of its release, if it is CODATA's.
Table load_table_with_values(Database& database, const Release& release, const Revision& revision);

void store_group(Database& database, const Group& group);
std::vector<Group> list_groups(Database& database);

}  // namespace constaudit
