#pragma once

#include "audit/auditor.hpp"
#include "core/model/glossary.hpp"

namespace constaudit {

/// The rest of a table's release, as far as it is at hand.
struct Surroundings {
  const Glossary& glossary;
  const Table* values = nullptr;
  const Table* whole = nullptr;  ///< The release's whole matrix, with its values attached.
  bool is_group = false;         ///< The table is a named group, which is itself the case to report.
};

/// audit_matrix, and for a table of the constants also what their definitions and its release say of it.
Audit audit_table(const Table& table, const AuditOptions& options, const Surroundings& surroundings);

/// Keeps the gravest findings first.
void add_findings(Audit& audit, std::vector<Finding> more);

}  // namespace constaudit
