#pragma once

#include <vector>

#include "reports/report.hpp"

namespace constaudit {

/// From the database to the material of a report.

struct SelectedTable {
  const Release* release;
  const Revision* revision;
  AuditSummary summary;
};

std::vector<SelectedTable> select_tables(Database& database, const std::vector<Release>& releases,
                                         const ReportOptions& options);

std::pair<Table, Audit> load_selected(Database& database, const SelectedTable& selected);

/// Also writes each table to the bundle while it is in memory.
Material gather(Database& database, const std::vector<SelectedTable>& selected, const ReportHelpers& helpers,
                BundleWriter& bundle);

/// The changes between releases, and since the report at `previous`.
void add_history(Database& database, const std::vector<Release>& releases, const ReportOptions& options,
                 Mark previous, Material& material);

}  // namespace constaudit
