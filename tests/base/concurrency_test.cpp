#include <numeric>

#include "base/lazy.h"
#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "base/threads/pipeline.h"
#include "base/threads/work_queues.h"
#include "support/support.h"
#include "support/task_graph.h"

namespace mandelreel::testing {
namespace {

TEST(Pipeline, KeepsOrderAndABoundOnWhatIsInFlight) {
  with_threads(6, [] {
    int started = 0;
    std::atomic<int> in_flight = 0;
    std::vector<int> ended;
    const auto start = [&](int& item) {
      if (started == 200) return false;
      EXPECT_LT(in_flight++, 4);
      item = started++;
      return true;
    };
    const auto end = [&](int& item) {
      ended.push_back(item / 2);
      --in_flight;
    };
    run_pipeline<int>(4, start, {{StageOrder::any_order, [](int& item) { item *= 2; }}, {StageOrder::in_order, end}});
    std::vector<int> expected(200);
    std::iota(expected.begin(), expected.end(), 0);
    EXPECT_EQ(ended, expected);
  });
}

TEST(WorkQueues, DoEachQueuesJobsInOrderAndPassOnAnError) {
  std::array<std::vector<int>, 3> done;
  WorkQueues queues(3, 5);
  for (int i = 0; i < 90; ++i) queues.push(i, [&, i] { done[i % 3].push_back(i); });
  queues.drain();
  for (const std::vector<int>& queue_index : done)
    EXPECT_TRUE(queue_index.size() == 30 && std::ranges::is_sorted(queue_index));
  queues.push(1, [] { throw WorkError("full"); });
  EXPECT_THROW(queues.drain(), WorkError);
  EXPECT_THROW(queues.push(0, [] {}), WorkError);
}

TEST(Lazy, IsMadeOnceAndTriedAgainAfterAnError) {
  std::atomic<int> tries = 0;
  const Lazy<int> value([&] { return ++tries == 1 ? throw Cancelled() : 7; });
  EXPECT_THROW(value.get(), Cancelled);
  with_threads(4, [&] { in_parallel(100, [&](std::size_t) { EXPECT_EQ(value.get(), 7); }); });
  EXPECT_EQ(tries, 2);
}

TEST(TaskGraph, CountsChainsAndNotWhatOverlaps) {
  constexpr double unit = 0.004;
  const auto work = [] {
    for (const double start = thread_seconds(); thread_seconds() < start + unit;) {
    }
  };
  const TaskGraphCost cost = measure_task_graph([&] {
    work();
    in_parallel(20, [&](std::size_t) { work(); });
    WorkQueues queues(4, 12);
    for (int i = 0; i < 12; ++i) queues.push(i, work);
    queues.drain();
  });
  // Each task takes at least a unit of its thread's own time, however busy the machine is.
  EXPECT_GE(cost.work, 33 * unit);
  EXPECT_GE(cost.critical_path, 5 * unit);
  EXPECT_LE(cost.critical_path, cost.work - 28 * unit);
}

}  // namespace
}  // namespace mandelreel::testing
