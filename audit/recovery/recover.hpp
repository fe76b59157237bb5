#pragma once

#include "audit/recovery/printed_release.hpp"
#include "core/base/error.hpp"
#include "core/model/result.hpp"

namespace constaudit {

/// Recovering a release: one valid covariance, and one set of values, that give back every printed digit.
///
/// Some 300 constants are known functions of about 30, so 50 000 printed coefficients constrain 500 unknowns,
/// and pin many of them far better than any one digit does. selection.hpp chooses the constants, fits.hpp
/// finds the centre of all that round to the print, and agreement.hpp proves which printed numbers that
/// centre gives back.

/// Whether these can be the two tables of a release.
bool can_be_recovered(const Table& listing, const Table& matrix);

/// Printed numbers that do not fit are a result. Throws if no fit can be made at all.
Recovery recover(const PrintedTables& tables, const Glossary& glossary);

/// The printed numbers that `known` does not give back, apart from those that it already names and from rows
/// that were left empty.
std::vector<Outlier> news_against(const Recovery& known, const PrintedTables& tables,
                                  const Glossary& glossary);

/// `known`, with the constants and the proof for these tables. Nothing if they hold any such news.
std::optional<Recovery> verify_against(const Recovery& known, const PrintedTables& tables,
                                       const Glossary& glossary);

/// What a recovery says of its release's whole matrix.
std::vector<Finding> findings_of(const Recovery& recovery);

Finding about_failed_recovery(const Error& error);

/// "The value of 'mu0' is printed as ..., where ...".
std::string in_words(const Outlier& outlier);
/// The same, for someone who may not know that the recovery's correlations are from a copy.
std::string in_words(const Outlier& outlier, const Recovery& recovery);

/// Checks a recovery from elsewhere against the printed tables, the formulas, and the whole matrix's
/// findings.
Recheck recheck_recovery(const Recovery& recovery, const PrintedTables& tables, std::vector<Finding> findings,
                         const Glossary& glossary);

}  // namespace constaudit
