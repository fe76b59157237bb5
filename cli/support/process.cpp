#include "cli/support/process.hpp"

#include "core/platform/system.hpp"
#include "core/runtime/openblas.hpp"

namespace constaudit {

void tune_process() {
  claim_openblas();
  keep_freed_memory();
}

}  // namespace constaudit
