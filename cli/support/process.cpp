#include "cli/support/process.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <string_view>

#include "core/platform/system.hpp"
#include "core/runtime/openblas.hpp"

namespace constaudit {
namespace {

/// GMP, MPFR and FLINT abort when they get no memory, and cannot be unwound. Nothing stored is lost: SQLite
/// undoes a transaction that was cut short, and files are only ever renamed into place.
void exit_if_out_of_memory(int signal) {
  if (errno == ENOMEM) {
    constexpr std::string_view kMessage = "constaudit: error: out of memory\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
    _exit(2);
  }
  std::signal(signal, SIG_DFL);  // any other abort is a fault of ours, and goes on as one
}

}  // namespace

void tune_process() {
  claim_openblas();
  keep_freed_memory();
  std::signal(SIGABRT, exit_if_out_of_memory);
}

}  // namespace constaudit
