#pragma once

#include <string>
#include <vector>

#include "core/model/adjustment.hpp"
#include "ingest/options.hpp"

/// From files and names to the problem that an adjustment solves.
namespace constaudit {

/// `source` is a file, or the name of a built-in adjustment. A catalogue file may be given further built-in
/// `parts` to include.
AdjustmentProblem load_problem(const std::string& source, const ReadOptions& reading = {},
                               const std::vector<std::string>& parts = {});

/// Takes out the labels and groups in `without`, and then adds the measurements of the files in `with`.
AdjustmentProblem changed_problem(AdjustmentProblem problem, const std::vector<std::string>& with,
                                  const std::vector<std::string>& without, const ReadOptions& reading = {});

}  // namespace constaudit
