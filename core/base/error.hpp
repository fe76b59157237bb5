#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>

namespace constaudit {

/// Bad input or a failed step. An invalid matrix is a result, never an Error.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Text that does not have the syntax which its parser expects.
class WrongFormat : public Error {
 public:
  using Error::Error;
};

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw Error(fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void fail_at(std::size_t line, fmt::format_string<Args...> format, Args&&... args) {
  fail("line {}: {}", line, fmt::format(format, std::forward<Args>(args)...));
}

/// Runs `step`, and puts `place` before the message of an Error that it throws.
template <typename Step>
auto within(const std::string& place, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    fail("{}: {}", place, error.what());
  }
}

/// As `within`, for a line: the place is spelled out only on failure.
template <typename Step>
auto on_line(std::size_t line, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    fail_at(line, "{}", error.what());
  }
}

}  // namespace constaudit
