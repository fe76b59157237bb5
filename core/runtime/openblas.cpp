#include "core/runtime/openblas.hpp"

#include <cblas.h>
#include <dlfcn.h>

#include <cstdlib>
#include <mutex>
#include <string>

#include "core/base/text.hpp"
#include "core/platform/system.hpp"

namespace constaudit {
namespace {

constexpr LazyLibrary kOpenblas{CONSTAUDIT_BLAS_FILE};
CONSTAUDIT_LAZY(kOpenblas, openblas_get_num_threads);
CONSTAUDIT_LAZY(kOpenblas, openblas_get_parallel);
CONSTAUDIT_LAZY(kOpenblas, openblas_set_num_threads);

/// The entry "OPENBLAS_CORETYPE=..." of the environment, misspelt until it is needed. By then other threads
/// may be reading the environment, which adding an entry would move from under them.
char* dormant_core_type = nullptr;

/// The count of an OpenBLAS with its own threads, which all callers share.
class SharedThreadCount {
 public:
  void hold_at_one() {
    const std::lock_guard lock(guard_);
    if (holders_++ > 0) return;
    former_ = openblas_get_num_threads();
    if (former_ != 1) openblas_set_num_threads(1);
  }

  void release() {
    const std::lock_guard lock(guard_);
    // A count that is no longer one was set by the host meanwhile, and stands.
    if (--holders_ == 0 && former_ != 1 && openblas_get_num_threads() == 1) openblas_set_num_threads(former_);
  }

 private:
  std::mutex guard_;
  int holders_ = 0;
  int former_ = 1;
};

/// An OpenBLAS that is built on OpenMP follows OpenMP's count instead, which each thread has for itself.
struct Threading {
  SharedThreadCount shared;
  int (*get_openmp_count)() = nullptr;
  void (*set_openmp_count)(int) = nullptr;

  Threading() {
    correct_kernels(kOpenblas);
    if (openblas_get_parallel() != OPENBLAS_OPENMP) return;
    get_openmp_count = reinterpret_cast<int (*)()>(kOpenblas.symbol("omp_get_max_threads"));
    set_openmp_count = reinterpret_cast<void (*)(int)>(kOpenblas.symbol("omp_set_num_threads"));
  }
};

Threading& threading() {
  static Threading found;
  return found;
}

}  // namespace

OneBlasThread::OneBlasThread() {
  if (threading().get_openmp_count == nullptr) {
    threading().shared.hold_at_one();
  } else {
    openmp_threads_ = threading().get_openmp_count();
    threading().set_openmp_count(1);
  }
}

OneBlasThread::~OneBlasThread() {
  if (openmp_threads_ == 0) {
    threading().shared.release();
  } else {
    threading().set_openmp_count(openmp_threads_);
  }
}

void load_openblas() { threading(); }

void claim_openblas() {
  setenv("OPENBLAS_NUM_THREADS", "1", 1);  // its threads would only spin while they wait
  const bool user_has_chosen = std::getenv("OPENBLAS_CORETYPE") != nullptr;
  if (user_has_chosen || widest_vectors() == Vectors::basic) return;
  static char avx2[] = "_PENBLAS_CORETYPE=Haswell";
  static char avx512[] = "_PENBLAS_CORETYPE=SkylakeX";
  dormant_core_type = widest_vectors() == Vectors::avx512 ? avx512 : avx2;
  putenv(dormant_core_type);  // which keeps our very characters
}

void correct_kernels(const LazyLibrary& openblas) {
  if (dormant_core_type == nullptr || openblas.is_linked()) return;
  void* library = dlopen(openblas.file, RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return;  // its first use will say so
  const auto core_name = reinterpret_cast<char* (*)()>(dlsym(library, "openblas_get_corename"));
  // Katmai is what some versions call Prescott's kernels.
  const std::string core = core_name == nullptr ? "" : lower(core_name());
  if (core != "prescott" && core != "katmai" && core != "unknown") return;
  dormant_core_type[0] = 'O';
  dlclose(library);
}

}  // namespace constaudit
