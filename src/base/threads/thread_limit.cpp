#include "base/threads/thread_limit.h"

#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/platform.h"
#include "base/threads/parallel.h"

namespace mandelreel {

namespace {

struct Workers {
  std::mutex mutex;  ///< For the rest.
  /// The most threads that a job has been given. TBB keeps its workers, so as many need no second trial.
  int proven_threads = 0;
  /// Without one, TBB dismisses its workers when the last thread that used them ends, and does not wait for them. One
  /// that is still leaving at a fork may hold a lock that the child needs.
  tbb::task_scheduler_handle scheduler;
};

Workers& workers() {
  // It is never destroyed, since TBB may have gone by then.
  static auto* const all = new Workers;
  return *all;
}

/// TBB ends the program if it cannot start a thread, and no call tells of every limit, so this tries.
int threads_by_trial(int asked) {
  // One of TBB's, one of an encoder's, and as much address space again for the data of the two.
  constexpr int room_for_each = 4;
  spare_address_space();
  std::mutex held;
  std::unique_lock holding(held);
  std::vector<std::thread> started;
  started.reserve(static_cast<std::size_t>(asked) * room_for_each);
  try {
    while (std::ssize(started) < std::ptrdiff_t{asked} * room_for_each)
      started.emplace_back([&held] { const std::lock_guard waiting(held); });
  } catch (const std::system_error&) {
    // Those so far are the answer.
  }
  holding.unlock();
  for (std::thread& thread : started) thread.join();
  return std::max(1, static_cast<int>(started.size()) / room_for_each);
}

}  // namespace

int startable_threads(int wanted, const Notify& notify) {
  const int asked = wanted > 0 ? wanted : thread_count();
  std::unique_lock lock(workers().mutex);
  if (!workers().scheduler) workers().scheduler = tbb::task_scheduler_handle(tbb::attach{});
  int& proven = workers().proven_threads;
  if (asked > proven) proven = std::max(proven, threads_by_trial(std::min(asked, max_threads)));
  const int possible = proven;
  lock.unlock();
  if (possible >= asked) return wanted;
  notify("this process's limits leave room for only " + std::to_string(possible) + " threads, so it uses that many");
  return possible;
}

bool end_worker_threads() {
  const std::lock_guard lock(workers().mutex);
  tbb::task_scheduler_handle& scheduler = workers().scheduler;
  if (!scheduler) scheduler = tbb::task_scheduler_handle(tbb::attach{});
  if (!tbb::finalize(scheduler, std::nothrow)) {
    scheduler = tbb::task_scheduler_handle(tbb::attach{});
    return false;
  }
  workers().proven_threads = 0;
  return true;
}

}  // namespace mandelreel
