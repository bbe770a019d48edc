#include "base/threads/parallel.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <optional>

#include "base/threads/handover.h"
#include "base/threads/task_observer.h"

namespace mandelreel {

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (count == 1) return work(0);
  const auto run = [count](const std::function<void(std::size_t)>& body) {
    // Otherwise an error elsewhere in a pipeline would cut this loop short, and it would return as if done.
    tbb::task_group_context own(tbb::task_group_context::isolated);
    Handover start;
    Handover end;
    const auto task = [&](std::size_t i) { end.after(start, [&] { body(i); }); };
    start.spread(end, [&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner(), own); });
  };
  TaskObserver* observer = TaskObserver::current;
  observer != nullptr ? observer->loop(work, run) : run(work);
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads == 0) return work();
  std::optional<tbb::global_control> more_than_cores;
  if (threads > tbb::info::default_concurrency())
    more_than_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(work);
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace mandelreel
