#include "core/runtime/log.hpp"

#include <atomic>

#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

std::atomic<void (*)(LogLevel, const std::string&)> current_sink{nullptr};

void log(LogLevel level, const std::string& message) {
  if (caller().log) return caller().log(level, message);
  if (const auto sink = current_sink.load()) sink(level, message);
}

}  // namespace

void send_logs_to(void (*sink)(LogLevel, const std::string&)) { current_sink = sink; }

void log_detail(const std::string& message) { log(LogLevel::detail, message); }
void log_note(const std::string& message) { log(LogLevel::note, message); }
void log_warning(const std::string& message) { log(LogLevel::warning, message); }
void log_error(const std::string& message) { log(LogLevel::error, message); }

}  // namespace constaudit
