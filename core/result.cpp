#include "core/result.hpp"

#include <algorithm>

namespace constaudit {

bool Audit::has_finding(Severity at_least) const {
  return std::any_of(findings.begin(), findings.end(),
                     [&](const Finding& found) { return found.severity >= at_least; });
}

}  // namespace constaudit
