#pragma once

#include <optional>

#include "core/model/recovered_figures.hpp"
#include "core/model/recovery.hpp"
#include "core/model/rounding_effects.hpp"
#include "db/database.hpp"

namespace constaudit {

/// The views show one recovery for each of CODATA's releases. One that was proved against loaded files is
/// also kept whole, with the audit of its matrix.

/// What is stored of one, worked out beforehand so that the database does not wait for it.
struct RecoveryRows {
  explicit RecoveryRows(Recovery recovered);

  Recovery recovery;
  std::vector<std::optional<RecoveredFigures>> figures;  ///< For each constant that has a value.
  std::vector<std::vector<Pinned>> pairs;                ///< The lower triangle of its families.
  std::vector<RecoveredThreshold> thresholds;            ///< Left to the caller, as they need the solvers.
};

/// Call these two inside a transaction.
void store_recovery(Database& database, RowId audit, const Recovery& recovery, const std::string& serialized);
/// Replaces what the views show of a release: by `rows`, or by nothing if that is null.
void show_recovery(Database& database, const std::string& release, const RecoveryRows* rows,
                   std::optional<RowId> audit);

std::optional<Recovery> load_recovery(Database& database, RowId audit);

std::vector<RecoveredThreshold> load_thresholds(Database& database, const std::string& release);

/// For the lower triangle of its families, by rows, how far each correlation may be from the true one.
std::vector<double> load_correlation_ranges(Database& database, const std::string& release);

}  // namespace constaudit
