#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/runtime/log.hpp"

namespace constaudit {

/// Who asked for the work in hand. Front ends differ in how they spell an option and in where remarks go,
/// and several may be at work in one process. So this belongs to a thread, and passes to the threads that
/// help it.
struct Caller {
  /// Spells an option, with a value if that is not empty. By default as the command line does.
  std::function<std::string(std::string_view name, std::string_view value)> spell{};
  /// Threads may call it at once. By default remarks go where `send_logs_to` said.
  std::function<void(LogLevel, const std::string&)> log{};
  /// Called now and then during long work, also by several threads at once. To stop the work it throws
  /// something that is no std::exception, as those may be taken for one file's failure.
  std::function<void()> checkpoint{};
};

const Caller& caller();

/// Lets the caller stop the work here.
void pass_checkpoint();

/// Makes `whom`, who must outlive it, the caller of this thread for as long as it lives.
class OnBehalfOf {
 public:
  explicit OnBehalfOf(const Caller& whom);
  ~OnBehalfOf();
  OnBehalfOf(const OnBehalfOf&) = delete;
  OnBehalfOf& operator=(const OnBehalfOf&) = delete;

 private:
  const Caller* before_;
};

/// An option as the caller would write it: for ("kind", "covariance"), that may be `--kind covariance` or
/// `kind='covariance'`. Options are named as in the manual.
std::string option(std::string_view name, std::string_view value = {});

}  // namespace constaudit
