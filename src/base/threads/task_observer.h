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

  // `loop` and `pipeline` must each call `run` once, with wrappers that call the given tasks.
  virtual void loop(const LoopBody& body, const std::function<void(const LoopBody&)>& run) = 0;
  virtual void pipeline(const SlotPipeline& tasks, const std::function<void(const SlotPipeline&)>& run) = 0;

  /// Returns the wrapper to queue in place of `job`. `owner` identifies the `WorkQueues`, which allows `most_jobs`
  /// unfinished jobs and has room for this one.
  virtual Job queued(const void* owner, std::size_t queue, std::size_t most_jobs, Job job) = 0;
  /// Called when `WorkQueues::drain` has waited for all of `owner`'s jobs.
  virtual void drained(const void* owner) = 0;

  /// The process's observer, or null. It is global because nothing can be passed to TBB's threads.
  static inline std::atomic<TaskObserver*> current = nullptr;
};

}  // namespace mandelreel
