#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

/// What Linux and x86 do better than POSIX promises. Each function has a fallback, which other systems get,
/// and which CONSTAUDIT_PORTABLE forces so that it can be tested here.
namespace constaudit {

/// The descriptor of a new file that has no name, and that no child inherits; -1, with errno, on failure.
/// It is in memory on Linux, and among the temporary files elsewhere.
int open_nameless_file();

/// Makes a pipe whose ends no child inherits. False, with errno, on failure.
bool open_pipe(std::array<int, 2>& ends);

/// The environment, as `posix_spawn` takes it.
char** environment_for_child();

/// Swaps two files or folders in one step. False if the system or the file system cannot.
bool exchange_paths(const std::filesystem::path& a, const std::filesystem::path& b);

bool process_exists(int id);

struct Process {
  int id;
  std::string name;  ///< Empty if it may not be known.
};

/// The other processes with a lock on the file. Only Linux tells: to ask POSIX we would have to open and
/// close the file, which drops our own locks on it.
std::vector<Process> processes_locking(const std::string& file);

/// Makes the C library keep freed memory for the next matrix, where it is glibc. This changes the whole
/// process, so it is for the program alone.
void keep_freed_memory();

/// The vector instructions of x86 that we have a use for; `avx2` includes fused multiply-add.
enum class Vectors { basic, avx2, avx512 };
Vectors widest_vectors();

}  // namespace constaudit
