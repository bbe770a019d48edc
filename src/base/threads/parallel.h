#pragma once

#include <cstddef>
#include <functional>

namespace mandelreel {

/// Runs `work(0)` to `work(count − 1)` on TBB's threads, each as a task of its own.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

/// Runs `work` with this many threads for it to spread over; 0 means one for each core.
void with_threads(int threads, const std::function<void()>& work);

/// How many threads `in_parallel` has here.
int thread_count();

}  // namespace mandelreel
