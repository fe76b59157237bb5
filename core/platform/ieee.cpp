#include "core/platform/ieee.hpp"

#include <cfenv>

#include "core/base/error.hpp"

namespace constaudit {

void require_rounding_to_nearest() {
  if (std::fegetround() != FE_TONEAREST)
    fail("the proofs need floating point to round to the nearest, and this thread is set to round otherwise");
}

}  // namespace constaudit
