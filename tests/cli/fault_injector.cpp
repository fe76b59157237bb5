// Preloaded by the tests. It counts the calls that change files and, from the FAULT_AT-th on, either
// kills the process (FAULT=kill) or acts as a full disk (FAULT=full).

#include <dlfcn.h>
#include <sys/types.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <string_view>

extern "C" int raise(int signal);

namespace {

constexpr int kKill = 9;

bool is_faulty(bool takes_space) {
  static const long kFirst = std::strtol(std::getenv("FAULT_AT"), nullptr, 10);
  static const bool kKills = std::string_view(std::getenv("FAULT")) == "kill";
  static std::atomic<long> calls{0};
  if (++calls < kFirst) return false;
  if (kKills) raise(kKill);
  errno = ENOSPC;
  return takes_space;
}

template <typename Result, typename... Args>
Result pass_on(const char* name, bool fails, Args... args) {
  return fails ? -1 : reinterpret_cast<Result (*)(Args...)>(dlsym(RTLD_NEXT, name))(args...);
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

ssize_t write(int file, const void* data, size_t size) {
  return pass_on<ssize_t>("write", file > 2 && is_faulty(true), file, data, size);
}

ssize_t pwrite64(int file, const void* data, size_t size, off_t at) {
  return pass_on<ssize_t>("pwrite64", is_faulty(true), file, data, size, at);
}

int fdatasync(int file) { return pass_on<int>("fdatasync", is_faulty(false), file); }

int unlink(const char* path) { return pass_on<int>("unlink", is_faulty(false), path); }

int rename(const char* from, const char* to) { return pass_on<int>("rename", is_faulty(false), from, to); }
}
#pragma GCC visibility pop
