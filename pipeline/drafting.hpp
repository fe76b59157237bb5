#pragma once

#include <string>
#include <vector>

#include "core/model/recovery.hpp"

namespace constaudit {

/// A set of constants from an adjustment, in place of a release.
struct DraftRequest {
  std::string adjustment;  ///< A file, or the name of a built-in adjustment. Empty if no draft is wanted.
  std::vector<std::string> with;     ///< Files of further measurements.
  std::vector<std::string> without;  ///< Labels or groups.

  bool is_wanted() const { return !adjustment.empty(); }
  std::vector<std::string> files() const;
};

/// Throws unless at most one of a release and a draft is asked for.
void require_sense(const DraftRequest& request, const std::string& release, bool as_published);

/// Fits the adjustment together with the other parts of its release: silicon, G, and the constants that
/// CODATA takes from elsewhere.
Recovery draft_constants(const DraftRequest& request);

}  // namespace constaudit
