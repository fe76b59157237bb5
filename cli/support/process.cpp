#include "cli/support/process.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>

namespace constaudit {
namespace {

/// OpenBLAS goes by the processor's model, and takes kernels of 2004 for any model newer than itself.
void choose_blas_kernels() {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return;
  const bool has_avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                          __builtin_cpu_supports("avx512dq");
  setenv("OPENBLAS_CORETYPE", has_avx512 ? "SkylakeX" : "Haswell", 0);  // the user's own choice stands
#endif
}

}  // namespace

void tune_process() {
  // OpenBLAS would start threads as it loads, which we never use and which spin while they wait.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  choose_blas_kernels();

  // Page faults are a third of the time to check a release. So all memory comes from the heap and is kept for
  // the next matrix, and the heap gets huge pages where the kernel offers them. Until it is used, it is only
  // addresses.
  constexpr int kHugePage = 2 << 20;
  constexpr int kHeap = 320 * kHugePage;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 2 * kHeap);
  void* heap = std::aligned_alloc(kHugePage, kHeap);
  if (heap != nullptr) madvise(heap, kHeap, MADV_HUGEPAGE);
  std::free(heap);
}

}  // namespace constaudit
