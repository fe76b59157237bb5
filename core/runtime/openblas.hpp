#pragma once

#include "core/runtime/lazy_library.hpp"

/// OpenBLAS's settings are the whole process's, and a program that uses our library may use OpenBLAS too.
namespace constaudit {

/// Keeps OpenBLAS to one thread for as long as it lives, so that no result depends on the number of cores.
/// When the last one ends, the former number is back. Every call of OpenBLAS needs one.
class OneBlasThread {
 public:
  OneBlasThread();
  ~OneBlasThread();
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;

 private:
  int openmp_threads_ = 0;
};

/// Loading takes as long as a small check does, so it is worth doing beside other work.
void load_openblas();

/// Says that OpenBLAS is ours alone, so that it need start no threads and may be given better kernels. This
/// changes the environment, so it is for the program only, before any thread starts.
void claim_openblas();

/// OpenBLAS goes by the processor's model, and takes kernels of 2004 for any model newer than itself. If this
/// one has done so, and was claimed, it is unloaded and OPENBLAS_CORETYPE is set for its next loading.
void correct_kernels(const LazyLibrary& openblas);

}  // namespace constaudit
