#pragma once

#include <string>
#include <vector>

#include "core/model/adjustment.hpp"
#include "ingest/options.hpp"

/// From files and names to the problem that an adjustment solves.
namespace constaudit {

/// `source` is a file, or the name of a built-in adjustment. A catalogue file may be given further built-in
/// `parts` to include. The rows of a list that has no equations measure one mean, unless some of their labels
/// are among `names`.
AdjustmentProblem load_problem(const std::string& source, const ReadOptions& reading = {},
                               const std::vector<std::string>& parts = {},
                               const std::vector<std::string>& names = {});

/// Takes out the labels and groups in `without`, and then adds the measurements of the files in `with`.
AdjustmentProblem changed_problem(AdjustmentProblem problem, const std::vector<std::string>& with,
                                  const std::vector<std::string>& without, const ReadOptions& reading = {});

/// All stages of the fit in a stored file, or in its member with that hash. Nothing if that is no report of
/// PDG's program.
std::optional<Adjustment> redo_pdg_fit(std::string_view bytes, const std::string& member_sha256);

}  // namespace constaudit
