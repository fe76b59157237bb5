#pragma once

#include <cfloat>
#include <limits>

/// What the proofs' error bounds assume of floating point. cmake/Flags.cmake refuses the harmful flags by
/// name; this catches those that reach the compiler in another way, as far as it owns up to them.
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
#error "the proofs need IEEE 754 arithmetic, so constaudit cannot be built with -ffast-math or its parts"
#endif

namespace constaudit {

static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0,
              "the error bounds assume IEEE 754 doubles with no excess precision");

/// Throws if this thread rounds in another way, as a program that uses the library may have arranged.
/// Flushing tiny results to zero does no harm, since each bound has a term for underflow.
void require_rounding_to_nearest();

}  // namespace constaudit
