#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.hpp"
#include "core/runtime/caller.hpp"
#include "pipeline/reading.hpp"
#include "reports/content/wording.hpp"

namespace constaudit {

/// What a front end needs in order to make a request, and to put its result in words.

constexpr int kLongestWait = 86'400;  ///< Seconds, for a database.

/// The choices of `ReadOptions::format`.
std::vector<std::string> readable_formats();
std::vector<std::string> built_in_adjustments();

/// With keys and ASCII, as for a terminal.
Wording plain_wording();

/// Throws, naming the option, if a number that was given is out of its range.
template <typename Number>
void require_within(std::string_view name, const std::optional<Number>& number, Number least, Number most) {
  if (number && !(*number >= least && *number <= most)) {
    fail("{}: {} is not a {}number from {} to {}", option(name), *number,
         std::is_integral_v<Number> ? "whole " : "", least, most);
  }
}

/// An option, and whether it was given.
struct Given {
  std::string_view name;
  bool is_given;
};

/// Warns of those that were given, as they have no effect `when`. It is no error, since scripts may pass
/// them.
void warn_of_unused(const std::vector<Given>& options, std::string_view when);
/// The same for all the options that say how to read a file and, with the second, what to take from it.
void warn_of_unused(const ReadOptions& options, std::string_view when);
void warn_of_unused(const TableInput& input, std::string_view when);

/// For a command whose own `digits` are those of its output, so that the input's are `published-digits`.
Caller with_published_digits();

}  // namespace constaudit
