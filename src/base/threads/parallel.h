#pragma once

#include <cstddef>
#include <functional>

namespace mandelreel {

/// Runs `work(0)` to `work(count − 1)` on TBB's threads, each as a task of its own.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

/// Runs `work` with `threads` threads available to its parallel loops. 0 keeps the current number, which is by default
/// one for each core.
void with_threads(int threads, const std::function<void()>& work);

/// How many threads `in_parallel` can use when called from this thread.
int thread_count();

}  // namespace mandelreel
