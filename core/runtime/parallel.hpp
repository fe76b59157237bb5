#pragma once

#include <cstddef>
#include <functional>

namespace constaudit {

/// Sets how many threads may work at once, in all. The default is one for each core.
void set_jobs(unsigned jobs);
unsigned jobs();

/// Calls task(0), ..., task(count - 1), on as many threads as are free. Calls may nest. If tasks
/// throw, the exception of the first of them is rethrown, so the outcome does not depend on timing.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

/// Runs `work` on this thread. If another core is free meanwhile, that one runs `preparation`, which is only
/// to fill caches: it may not run at all, and a failure is left for whoever needs its result to meet again.
void run_with_preparation(const std::function<void()>& work, const std::function<void()>& preparation);

/// The second part of a task, and the memory that it holds until it has run.
struct Prepared {
  std::function<void()> finish;
  std::size_t bytes = 0;
};

/// Runs prepare(0), prepare(1), ... in parallel, and what they return one at a time, in that order. No more
/// are started while those that wait for their turn hold much, so memory stays bounded.
void parallel_in_order(std::size_t count, const std::function<Prepared(std::size_t)>& prepare);

}  // namespace constaudit
