#include "ingest/bytes/pdf_text.hpp"

#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>

#include <array>
#include <chrono>
#include <csignal>
#include <system_error>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/platform/system.hpp"
#include "ingest/bytes/descriptor.hpp"

namespace constaudit {
namespace {

constexpr std::chrono::seconds kTimeLimit{60};

class Child {
 public:
  Child(std::vector<std::string> arguments, int input, int output) {
    std::vector<char*> pointers;
    pointers.reserve(arguments.size() + 1);
    for (std::string& argument : arguments) pointers.push_back(argument.data());
    pointers.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    const int error =
        posix_spawnp(&process_, pointers[0], &actions, nullptr, pointers.data(), environment_for_child());
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
      fail("cannot start pdftotext, from the package poppler-utils: {}",
           std::generic_category().message(error));
  }
  ~Child() {
    if (process_ == 0) return;
    kill(process_, SIGKILL);
    succeeds();
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  bool succeeds() {
    int status = -1;
    waitpid(std::exchange(process_, 0), &status, 0);
    return status == 0;
  }

 private:
  pid_t process_ = 0;
};

}  // namespace

std::string pdf_text(std::string_view pdf) {
  const Descriptor input(open_nameless_file());
  std::array<int, 2> ends{};
  if (pwrite(input.get(), pdf.data(), pdf.size(), 0) != static_cast<ssize_t>(pdf.size()) ||
      !open_pipe(ends)) {
    fail("cannot hand the PDF to pdftotext: {}", std::generic_category().message(errno));
  }
  const Descriptor from_child(ends[0]);
  Descriptor to_parent(ends[1]);
  Child child({CONSTAUDIT_PDFTOTEXT, "-q", "-layout", "-enc", "UTF-8", "-", "-"}, input.get(),
              to_parent.get());
  to_parent.close();

  const auto deadline = std::chrono::steady_clock::now() + kTimeLimit;
  std::string text;
  std::vector<char> buffer(std::size_t{1} << 16U);
  while (true) {
    if (std::chrono::steady_clock::now() > deadline)
      fail("pdftotext took more than {} s, which is the limit", kTimeLimit.count());
    pollfd waiting{from_child.get(), POLLIN, 0};
    if (poll(&waiting, 1, 1000) <= 0) continue;
    const ssize_t size = read(from_child.get(), buffer.data(), buffer.size());
    if (size <= 0) break;
    text.append(buffer.data(), static_cast<std::size_t>(size));
    limits::check_bytes(text.size());
  }
  if (!child.succeeds()) fail("pdftotext could not read it; the PDF may be damaged or cut short");
  return text;
}

}  // namespace constaudit
