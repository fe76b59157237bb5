#pragma once

#include "core/model/recovery.hpp"
#include "db/tables.hpp"

/// A release's recovery, given what is loaded of it. There is one answer: the built-in release wherever the
/// files agree with it.
namespace constaudit {

/// The whole matrix or, failing that, the chosen pairs. Null unless the listing is loaded too.
const Revision* matrix_to_recover_from(const Release& release);

/// From those two tables: the built-in release if it gives them back, and otherwise a new fit.
Recovery verify_or_recover(const Table& listing, const Table& matrix);
/// The same, with a note of the files that they came from.
Recovery recover_tables(const Release& release, const Table& listing, const Table& matrix);

/// The stored one if it is up to date, and otherwise as `recover_tables` gives it.
Recovery recovery_from_files(Database& database, const Release& release);

/// A new fit, whatever is built in, that also uses the covariances of the release's report. This is how the
/// built-in releases are made.
Recovery recover_afresh(Database& database, const Release& release);

/// The built-in release, marked as contradicted if a listing or a matrix that is loaded alone differs.
Recovery built_in_beside_files(Database& database, const Release& release);

/// The one that the last audit stored, if it stored any.
std::optional<Recovery> audited_recovery(Database& database, const Release& release);

/// The listed values and uncertainties that do not fit the rest of their release.
std::vector<Outlier> misprints_of(const Recovery& recovery);

/// Puts a power of ten right where the rest of the release shows it to be misprinted.
void correct_powers_of_ten(Table& values, const Recovery& recovery);

}  // namespace constaudit
