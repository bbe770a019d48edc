#pragma once
// Measures how much of a run could overlap, however few cores it runs on. Wherever one task waits
// for another it is handed the length of the longest chain of work so far, as Cilkview does.

#include <functional>

namespace mandelreel::testing {

struct TaskGraphCost {
  double work = 0;           ///< Of all tasks.
  double critical_path = 0;  ///< What they would take on any number of cores.
  double other_threads = 0;  ///< The time of threads that ran no task, such as an encoder's own.
};

/// Runs `work` and measures it. Nothing else may be running in the process.
TaskGraphCost measure_task_graph(const std::function<void()>& work);

}  // namespace mandelreel::testing
