#pragma once

#include "core/platform/system.hpp"

namespace constaudit {

#ifdef __x86_64__
/// All that `loop` calls is inlined, and so compiled for AVX2 too.
template <typename Loop>
[[gnu::target("avx2,fma"), gnu::flatten]] auto compiled_for_avx2(Loop loop) {
  return loop();
}
#endif

/// Runs an inner loop with vectors of 32 bytes, if the processor has them. The compiler may then fuse a
/// multiplication with an addition, so the last bits of a result depend on the processor.
template <typename Loop>
auto with_wide_vectors(const Loop& loop) {
#ifdef __x86_64__
  if (widest_vectors() != Vectors::basic) return compiled_for_avx2(loop);
#endif
  return loop();
}

}  // namespace constaudit
