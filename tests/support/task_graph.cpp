#include "support/task_graph.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <utility>

#include "base/stopwatch.h"
#include "base/threads/task_observer.h"

namespace mandelreel::testing {
namespace {

/// Processor seconds along the longest chain of tasks that leads to a point of the run.
using PathLength = double;

struct Meter {
  std::atomic<int> measurement = 0;  ///< Which is under way, or 0.
  std::atomic<double> working = 0;
  std::atomic<double> waiting = 0;
  int measurements = 0;
} meter;

struct Strand {
  PathLength path = 0;
  bool working = false;
};

thread_local Strand strand;

/// Books the thread's time since it last did.
void book_time() {
  thread_local int measurement = 0;
  thread_local double last = 0;
  const double now = thread_seconds();
  const double spent = now - std::exchange(last, now);
  if (std::exchange(measurement, meter.measurement) != measurement) return;
  (strand.working ? meter.working : meter.waiting) += spent;
  if (strand.working) strand.path += spent;
}

/// Puts another strand in the thread's place, for a scope.
class StrandScope {
 public:
  explicit StrandScope(Strand inner) {
    book_time();
    outer_ = std::exchange(strand, inner);
  }
  StrandScope(const StrandScope&) = delete;
  StrandScope& operator=(const StrandScope&) = delete;
  ~StrandScope() {
    book_time();
    strand = outer_;
  }

 private:
  Strand outer_;
};

/// Of the task that calls it, up to now.
PathLength path_so_far() {
  book_time();
  return strand.path;
}

/// Runs a task that could not have started before `after`, and returns the path to its end.
PathLength run_task(PathLength after, const std::function<void()>& task) {
  const StrandScope running({after, true});
  task();
  return path_so_far();
}

void go_on_after(PathLength awaited) { strand.path = std::max(path_so_far(), awaited); }

/// Runs `wait`, which is no work itself.
void idle(const std::function<void()>& wait) {
  const StrandScope waiting({});
  wait();
}

class PathObserver final : public TaskObserver {
 public:
  PathObserver() {
    meter.measurement = ++meter.measurements;
    current = this;
  }
  ~PathObserver() override {
    current = nullptr;
    meter.measurement = 0;
  }

  void loop(const LoopBody& body, const std::function<void(const LoopBody&)>& run) override {
    const PathLength start = path_so_far();
    std::mutex ending;
    PathLength longest = start;
    idle([&] {
      run([&](std::size_t i) {
        const PathLength end = run_task(start, [&] { body(i); });
        const std::lock_guard lock(ending);
        longest = std::max(longest, end);
      });
    });
    go_on_after(longest);
  }

  // A task follows its slot's last one, and in an ordered step also that step's last one.
  void pipeline(const SlotPipeline& tasks, const std::function<void(const SlotPipeline&)>& run) override {
    std::vector<PathLength> of_slot(tasks.slots, path_so_far());
    const auto follow = [&](std::size_t slot, PathLength after, const std::function<void()>& task) {
      return of_slot[slot] = run_task(std::max(after, of_slot[slot]), task);
    };
    PathLength of_start = 0;
    SlotPipeline timed{tasks.slots, [&](std::size_t slot) {
                         bool started = false;
                         of_start = follow(slot, of_start, [&] { started = tasks.start(slot); });
                         return started;
                       }};
    for (const PipelineStage<std::size_t>& stage : tasks.stages) {
      timed.stages.push_back({stage.order, [&, of_stage = PathLength{}](std::size_t slot) mutable {
                                const PathLength end = follow(slot, of_stage, [&] { stage.run(slot); });
                                if (stage.order == StageOrder::in_order) of_stage = end;
                              }});
    }
    idle([&] { run(timed); });
    go_on_after(std::ranges::max(of_slot));
  }

  // A job follows the last in its queue, and pushing it follows the job whose place it takes.
  Job queued(const void* owner, std::size_t queue, std::size_t most_jobs, Job job) override {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<Queues>& queues = queues_[owner];
    if (!queues) queues = std::make_shared<Queues>();
    if (queues->pushed++ >= most_jobs) go_on_after(queues->ends.extract(queues->ends.begin()).value());
    return [this, queues, queue, ready = path_so_far(), job = std::move(job)] {
      std::unique_lock held(mutex_);
      const PathLength after = std::max(ready, queues->last[queue]);
      held.unlock();
      const PathLength end = run_task(after, job);
      held.lock();
      queues->ends.insert(queues->last[queue] = end);
    };
  }

  void drained(const void* owner) override {
    const std::lock_guard lock(mutex_);
    if (const auto found = queues_.extract(owner)) go_on_after(*found.mapped()->ends.rbegin());
  }

 private:
  struct Queues {
    std::size_t pushed = 0;
    std::multiset<PathLength> ends;  ///< Of the finished jobs whose places are still free.
    std::map<std::size_t, PathLength> last;
  };

  std::mutex mutex_;
  std::map<const void*, std::shared_ptr<Queues>> queues_;
};

}  // namespace

TaskGraphCost measure_task_graph(const std::function<void()>& work) {
  meter.working = meter.waiting = 0;
  const double before = process_seconds();
  const PathObserver observer;
  const PathLength path = run_task(0, work);
  return {meter.working, path, std::max(0.0, process_seconds() - before - meter.working - meter.waiting)};
}

}  // namespace mandelreel::testing
