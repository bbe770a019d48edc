#pragma once

#include <atomic>

#include "base/threads/pipeline.h"

namespace mandelreel {

/// Lets a profiler wrap the tasks of parallel loops, pipelines and work queues. Each of those asks once whether there
/// is an observer, and runs its tasks untouched if not.
class TaskObserver {
 public:
  using LoopBody = std::function<void(std::size_t)>;
  using Job = std::function<void()>;

  TaskObserver() = default;
  TaskObserver(const TaskObserver&) = delete;
  TaskObserver& operator=(const TaskObserver&) = delete;
  virtual ~TaskObserver() = default;

  // Each of these two calls `run` once, with tasks that call the given ones.
  virtual void loop(const LoopBody& body, const std::function<void(const LoopBody&)>& run) = 0;
  virtual void pipeline(const SlotPipeline& tasks, const std::function<void(const SlotPipeline&)>& run) = 0;

  /// Returns what to queue in place of a job. `owner` has room for `most_jobs`, and for this one.
  virtual Job queued(const void* owner, std::size_t queue, std::size_t most_jobs, Job job) = 0;
  /// All of that owner's jobs have been waited for.
  virtual void drained(const void* owner) = 0;

  /// There is one for the whole process, since nothing can be passed to TBB's threads.
  static inline std::atomic<TaskObserver*> current = nullptr;
};

}  // namespace mandelreel
