#include "base/threads/task_graph.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "base/stopwatch.h"

namespace mandelreel {
namespace {

/// Tasks meet in TBB's threads, which nothing can be passed to, so the meter is the process's.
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
class Interlude {
 public:
  explicit Interlude(Strand inner) {
    book_time();
    outer_ = std::exchange(strand, inner);
  }
  Interlude(const Interlude&) = delete;
  Interlude& operator=(const Interlude&) = delete;
  ~Interlude() {
    book_time();
    strand = outer_;
  }

 private:
  Strand outer_;
};

bool measuring() { return meter.measurement.load(std::memory_order_relaxed) != 0; }

}  // namespace

PathLength path_so_far() {
  if (!measuring()) return 0;
  book_time();
  return strand.path;
}

PathLength run_task(PathLength after, const std::function<void()>& task) {
  if (!measuring()) {
    task();
    return 0;
  }
  const Interlude running({after, true});
  task();
  return path_so_far();
}

void await_path(const std::function<PathLength()>& wait) {
  if (!measuring()) return static_cast<void>(wait());
  const PathLength awaited = [&] {
    const Interlude idle({});
    return wait();
  }();
  strand.path = std::max(strand.path, awaited);
}

TaskGraphCost measure_task_graph(const std::function<void()>& work) {
  struct Switch {
    Switch() { meter.measurement = ++meter.measurements; }
    ~Switch() { meter.measurement = 0; }
  };
  meter.working = meter.waiting = 0;
  const double before = process_seconds();
  const Switch on;
  const PathLength path = run_task(0, work);
  return {meter.working, path, std::max(0.0, process_seconds() - before - meter.working - meter.waiting)};
}

}  // namespace mandelreel
