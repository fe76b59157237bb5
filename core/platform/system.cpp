#include "core/platform/system.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "core/base/text.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

extern "C" char** environ;  // POSIX has it, but in no header

namespace constaudit {

char** environment_for_child() { return environ; }

bool process_exists(int id) { return kill(id, 0) == 0 || errno != ESRCH; }

#if defined(__linux__) && !defined(CONSTAUDIT_PORTABLE)

int open_nameless_file() { return memfd_create("constaudit", MFD_CLOEXEC); }

bool open_pipe(std::array<int, 2>& ends) { return pipe2(ends.data(), O_CLOEXEC) == 0; }

std::vector<Process> processes_locking(const std::string& file) {
  struct stat status {};
  std::vector<Process> processes;
  std::ifstream locks(stat(file.c_str(), &status) == 0 ? "/proc/locks" : "");
  for (std::string line; std::getline(locks, line);) {
    const auto fields = words(line);  // "1: POSIX ADVISORY READ 4711 08:01:123456 0 EOF"
    if (fields.size() < 6 || !fields[5].ends_with(fmt::format(":{}", status.st_ino))) continue;
    Process process{parse_int(fields[4]).value_or(0), ""};
    if (process.id <= 0 || process.id == getpid()) continue;
    std::getline(std::ifstream(fmt::format("/proc/{}/comm", process.id)), process.name);
    processes.push_back(std::move(process));
  }
  return processes;
}

#else

int open_nameless_file() {
  std::FILE* file = std::tmpfile();
  if (file == nullptr) return -1;
  const int descriptor = fcntl(fileno(file), F_DUPFD_CLOEXEC, 0);
  std::fclose(file);
  return descriptor;
}

bool open_pipe(std::array<int, 2>& ends) {
  if (pipe(ends.data()) != 0) return false;
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  return true;
}

std::vector<Process> processes_locking(const std::string& /*file*/) { return {}; }

#endif

#if defined(__linux__) && defined(__GLIBC__) && !defined(CONSTAUDIT_PORTABLE)

bool exchange_paths(const std::filesystem::path& a, const std::filesystem::path& b) {
  return renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
}

void keep_freed_memory() {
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

#else

bool exchange_paths(const std::filesystem::path& /*a*/, const std::filesystem::path& /*b*/) { return false; }

void keep_freed_memory() {}

#endif

Vectors widest_vectors() {
#if defined(__x86_64__) && !defined(CONSTAUDIT_PORTABLE)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool has_avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                            __builtin_cpu_supports("avx512dq");
    return has_avx512 ? Vectors::avx512 : Vectors::avx2;
  }
#endif
  return Vectors::basic;
}

}  // namespace constaudit
