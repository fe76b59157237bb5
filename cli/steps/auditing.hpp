#pragma once

#include "db/database.hpp"

namespace constaudit {

/// Brings every audit, named group and comparison of releases up to date. What has not changed is
/// not done again. Returns how many tables were audited.
std::size_t audit_database(Database& database, bool cramer);

}  // namespace constaudit
