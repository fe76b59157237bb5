#pragma once

#include <optional>

#include "core/model/recovered_figures.hpp"
#include "core/model/recovery.hpp"
#include "db/database.hpp"

namespace constaudit {

/// A recovery belongs to the audit of its release's whole matrix.

/// What is stored of one, worked out beforehand so that the database does not wait for it.
struct RecoveryRows {
  explicit RecoveryRows(Recovery recovered);

  Recovery recovery;
  std::string json;
  std::vector<std::optional<RecoveredFigures>> figures;  ///< For each constant that has a value.
  std::vector<std::vector<Pinned>> pairs;                ///< The lower triangle of its families.
};

/// Call it inside a transaction. The views' rows for audits that are no longer current are dropped.
void store_recovery(Database& database, RowId audit, const RecoveryRows& rows);

std::optional<Recovery> load_recovery(Database& database, RowId audit);

/// For the lower triangle of its families, by rows, how far each correlation may be from the true one.
std::vector<double> load_correlation_ranges(Database& database, RowId audit);

}  // namespace constaudit
