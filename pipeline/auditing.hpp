#pragma once

#include "db/database.hpp"
#include "db/tables.hpp"

namespace constaudit {

/// Brings every audit, named group, comparison of releases and redone adjustment up to date. What has not
/// changed is not done again. Returns how many tables were audited.
std::size_t audit_database(Database& database, bool cramer);

/// Whether the stored audits of a release are those of its current tables, by this method.
bool is_audited_as_it_stands(Database& database, const Release& release);

/// For a reader: if an older method made the stored audits, redoes them on a copy in memory.
void redo_outdated_audits(Database& database);

}  // namespace constaudit
