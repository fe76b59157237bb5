#include "core/model/result.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace constaudit {

double keeping_sign(Extended value) {
  using Limits = std::numeric_limits<double>;
  if (value == 0) return 0;
  const Extended size = std::min<Extended>(fabs(value), Limits::max());
  return static_cast<double>(copysign(size < Limits::min() ? Limits::denorm_min() : size, value));
}

bool is_below_range(double value) { return std::fpclassify(value) == FP_SUBNORMAL; }

bool Audit::has_finding(Severity at_least) const {
  return std::any_of(findings.begin(), findings.end(),
                     [&](const Finding& found) { return found.severity >= at_least; });
}

}  // namespace constaudit
