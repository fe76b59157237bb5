#include "core/runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <stop_token>
#include <thread>
#include <utility>
#include <vector>

#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

std::atomic<unsigned> job_limit{std::max(1U, std::thread::hardware_concurrency())};

/// Counts the threads at work, in all loops together.
class Cores {
 public:
  /// Waits for a free core. False if the wait was called off.
  bool claim(const std::stop_token& stop) {
    std::unique_lock lock(guard_);
    if (!freed_.wait(lock, stop, [&] { return in_use_ < static_cast<int>(job_limit); })) return false;
    ++in_use_;
    return true;
  }

  void release() {
    const std::lock_guard lock(guard_);
    --in_use_;
    freed_.notify_all();
  }

  /// Does not wait, as the caller may hold a lock that the others need.
  void take_back() {
    const std::lock_guard lock(guard_);
    ++in_use_;
  }

 private:
  std::mutex guard_;
  std::condition_variable_any freed_;
  int in_use_ = 1;
};

Cores& cores() {
  static Cores shared;
  return shared;
}

/// Runs `work` here, and in up to `helpers` further threads. Each of them joins in when a core comes free,
/// which may be long after the start, or never.
void share(const std::function<void()>& work, std::size_t helpers) {
  if (helpers == 0) return work();
  enum class State { alone, together, one_left };
  std::atomic<State> state{State::alone};
  // The first of the two threads to finish frees a core; the caller goes on with the other's.
  const auto finish = [&] {
    if (state.exchange(State::one_left) == State::together) cores().release();
  };
  const std::jthread helper([&](const std::stop_token& stop) {
    if (!cores().claim(stop)) return;
    if (State expected = State::alone; !state.compare_exchange_strong(expected, State::together))
      return cores().release();
    share(work, helpers - 1);
    finish();
  });
  work();
  finish();
}

}  // namespace

void set_jobs(unsigned jobs) { job_limit = std::max(1U, jobs); }

unsigned jobs() { return job_limit; }

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next{0};
  std::vector<std::exception_ptr> failures(count);
  const auto work = [&, &whom = caller()] {
    const OnBehalfOf same_caller(whom);
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        pass_checkpoint();
        task(i);
      } catch (...) {
        failures[i] = std::current_exception();
        next = count;
      }
    }
  };
  if (count > 0) share(work, std::min<std::size_t>(count, jobs()) - 1);
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void run_with_preparation(const std::function<void()>& work, const std::function<void()>& preparation) {
  std::exception_ptr failure;
  const auto either = [&, own_thread = std::this_thread::get_id()] {
    const bool is_own = std::this_thread::get_id() == own_thread;
    try {
      if (is_own) work();
      if (!is_own) preparation();
    } catch (...) {
      if (is_own) failure = std::current_exception();
    }
  };
  share(either, jobs() > 1 ? 1 : 0);
  if (failure) std::rethrow_exception(failure);
}

void parallel_in_order(std::size_t count, const std::function<Prepared(std::size_t)>& prepare) {
  constexpr std::size_t kMostBytesWaiting = std::size_t{8} << 20U;
  std::mutex guard;
  std::condition_variable turn;
  std::vector<Prepared> waiting(count);
  std::size_t bytes_waiting = 0;
  std::size_t next = 0;
  bool failed = false;
  parallel_for(count, [&](std::size_t index) {
    std::unique_lock lock(guard);
    const auto may_start = [&] {
      return failed || index < next + jobs() || bytes_waiting < kMostBytesWaiting;
    };
    if (!may_start()) {
      cores().release();  // for the loops inside the task that holds up the rest
      turn.wait(lock, may_start);
      cores().take_back();
    }
    if (failed) return;
    try {
      lock.unlock();
      Prepared prepared = prepare(index);
      lock.lock();
      bytes_waiting += prepared.bytes;
      waiting[index] = std::move(prepared);
      // Whoever finds the next one ready takes it, which leaves its slot empty for the others.
      while (!failed && next < count && waiting[next].finish) {
        prepared = std::exchange(waiting[next], {});
        lock.unlock();
        std::exchange(prepared.finish, nullptr)();
        lock.lock();
        bytes_waiting -= prepared.bytes;
        ++next;
        turn.notify_all();
      }
    } catch (...) {
      if (!lock) lock.lock();
      failed = true;
      turn.notify_all();
      throw;
    }
  });
}

}  // namespace constaudit
