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

/// Runs prepare(0), prepare(1), ... in parallel, and the functions that they return one at a time, in
/// that order. Few are ever waiting for their turn, so memory stays bounded: more than a few only if
/// `are_small(first, last)` says so of them.
void parallel_in_order(std::size_t count, const std::function<std::function<void()>(std::size_t)>& prepare,
                       const std::function<bool(std::size_t, std::size_t)>& are_small = {});

}  // namespace constaudit
