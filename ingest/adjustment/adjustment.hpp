#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/model/adjustment.hpp"
#include "ingest/adjustment/includes.hpp"
#include "ingest/options.hpp"

namespace constaudit {

/// The files that describe an adjustment: docs/adjusting.md.

/// The names that `builtin_adjustment` knows.
std::vector<std::string> builtin_adjustment_names();
/// Those of one of CODATA's releases, with the main one first.
std::vector<std::string> builtin_adjustments_of(std::string_view release);
/// `more` is read as if it ended the file.
std::optional<AdjustmentProblem> builtin_adjustment(std::string_view name, const std::string& more = {});

/// A catalogue file with one [adjustment].
AdjustmentProblem read_adjustment(std::string_view text, const IncludeReader& read = read_built_in_part);

/// Adds a table with one measurement in each row, under the heads label, value, uncertainty and so on, and
/// returns the unknowns that are new. A row that has no equation measures the one unknown of `problem` or,
/// failing that, the one that its label names. Labels also name unknowns if any is among `names`.
std::vector<std::string> add_measurements(std::string_view bytes, const ReadOptions& options,
                                          AdjustmentProblem& problem,
                                          const std::vector<std::string>& names = {});

/// The fit that a report of the Particle Data Group's program describes: ingest/formats/pdg_fit/report.hpp.
AdjustmentProblem read_pdg_fit(std::string_view text);

/// Throws unless the measurement has an uncertainty above zero.
Measurement weighable(Measurement measured);

}  // namespace constaudit
