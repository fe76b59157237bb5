// Chooses its kernels as OpenBLAS does: when it is loaded, by OPENBLAS_CORETYPE or else by what it takes the
// processor for, which FAKE_PROCESSOR says.

#include <cstdlib>

namespace {

const char* const kForced = std::getenv("OPENBLAS_CORETYPE");
const char* const kCore = kForced != nullptr ? kForced : std::getenv("FAKE_PROCESSOR");

}  // namespace

extern "C" [[gnu::visibility("default")]] const char* openblas_get_corename() { return kCore; }
