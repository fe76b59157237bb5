#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/json.hpp"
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
void print_json(const Json& json);

void log_detail(const std::string& message);
void log_note(const std::string& message);
void log_warning(const std::string& message);
void log_error(const std::string& message);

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
