#pragma once

#include <string>
#include <vector>

#include "audit/auditor.hpp"
#include "db/tables.hpp"

/// An audit is stored with a hash of all that it depends on, and is redone when that changes.
namespace constaudit {

/// Its table, its number and its file's hash; "none" for no revision.
std::string identity_of(const Revision* revision);
/// The same for each of its own tables.
std::string identity_of(const Release& release);

/// Everything besides the data that a result depends on.
struct AuditMethod {
  AuditOptions options;
  std::vector<Group> groups;
  std::string identity;

  AuditMethod(Database& database, bool cramer);

  std::string fingerprint_of(const Release& release) const;
};

}  // namespace constaudit
