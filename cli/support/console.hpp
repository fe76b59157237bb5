#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/json/json.hpp"
#include "core/runtime/log.hpp"
#include "reports/model/document.hpp"

/// Results go to stdout; logs and progress to stderr.
namespace constaudit {

struct Console {
  bool json = false;
  bool quiet = false;
  bool verbose = false;
  bool progress = false;
};
Console& console();

/// Throws if stdout cannot be written.
void print(std::string_view text);
void print(const Blocks& blocks);
bool prints_to_terminal();
void print_json(const Json& json);

/// Prints the result as JSON if that was asked for, and otherwise what `in_words` makes of it.
template <typename Result, typename InWords>
void print_result(const Result& result, const InWords& in_words) {
  if (console().json) return print_json(json_of(result));
  print(in_words(result));
}

void log_to_stderr(LogLevel level, const std::string& message);

/// While it lives, work that has run for a second shows its progress on a terminal.
class ProgressDisplay {
 public:
  ProgressDisplay();
  ~ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

 private:
  struct Painter;
  std::unique_ptr<Painter> painter_;
};

}  // namespace constaudit
