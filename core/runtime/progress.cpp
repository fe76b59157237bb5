#include "core/runtime/progress.hpp"

#include <fmt/format.h>

#include <mutex>
#include <utility>
#include <vector>

#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

std::mutex guard;
std::vector<const Progress*> under_way;

}  // namespace

Progress::Progress(std::string task, std::size_t total) : task_(std::move(task)), total_(total) {
  pass_checkpoint();
  const std::lock_guard lock(guard);
  under_way.push_back(this);
}

Progress::~Progress() {
  const std::lock_guard lock(guard);
  std::erase(under_way, this);
}

void Progress::advance(std::size_t steps) {
  pass_checkpoint();
  const std::lock_guard lock(guard);
  done_ += steps;
}

std::string Progress::describe_current() {
  const auto describe = [](const Progress& task) {
    if (task.total_ > 0) return fmt::format("{} {}/{}", task.task_, task.done_, task.total_);
    return task.done_ > 0 ? fmt::format("{}, step {}", task.task_, task.done_) : task.task_;
  };
  const std::lock_guard lock(guard);
  if (under_way.empty()) return {};
  if (under_way.size() == 1) return describe(*under_way.front());
  return fmt::format("{}: {}", describe(*under_way.front()), describe(*under_way.back()));
}

}  // namespace constaudit
