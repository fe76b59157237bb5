#include "cli/support/process.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>

namespace constaudit {

void tune_process() {
  // OpenBLAS would start threads as it loads, which we never use and which spin while they wait.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);

  // Page faults are a third of the time to check a release. So freed memory is kept for the next
  // matrix, and the start of the heap gets huge pages where the kernel offers them.
  constexpr int kHugePage = 2 << 20;
  constexpr int kStart = 8 * kHugePage;
  mallopt(M_MMAP_THRESHOLD, kStart + 2 * kHugePage);
  mallopt(M_TRIM_THRESHOLD, 2 * kStart);
  void* start = std::aligned_alloc(kHugePage, kStart);
  if (start != nullptr) madvise(start, kStart, MADV_HUGEPAGE);
  std::free(start);
}

}  // namespace constaudit
