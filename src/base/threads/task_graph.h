#pragma once
// Measures how much of a run could overlap, however few cores it runs on. Wherever one task waits
// for another it is handed the length of the longest chain of work so far, as Cilkview does.
// Outside `measure_task_graph` each call here only tests a flag.

#include <functional>

namespace mandelreel {

/// Processor seconds along the longest chain of tasks that leads to a point of the run.
using PathLength = double;

/// Of the task that calls it, up to now.
PathLength path_so_far();

/// Runs a task that could not have started before `after`, and returns the path to its end.
PathLength run_task(PathLength after, const std::function<void()>& task);

/// Runs `wait`, which is no work itself, and goes on after the path that it returns.
void await_path(const std::function<PathLength()>& wait);

struct TaskGraphCost {
  double work = 0;           ///< Of all tasks.
  double critical_path = 0;  ///< What they would take on any number of cores.
  double other_threads = 0;  ///< The time of threads that ran no task, such as an encoder's own.
};

/// Runs `work` and measures it. Nothing else may be running in the process.
TaskGraphCost measure_task_graph(const std::function<void()>& work);

}  // namespace mandelreel
