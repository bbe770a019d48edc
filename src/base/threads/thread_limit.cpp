#include "base/threads/thread_limit.h"

#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/platform/memory.h"
#include "base/threads/parallel.h"

namespace mandelreel {

namespace {

struct Workers {
  std::mutex mutex;  ///< Guards the other members.
  /// The most threads that a job has been given. TBB keeps its workers, so as many need no second trial.
  int proven_threads = 0;
  /// Without this handle, TBB dismisses its workers when the last thread that used them ends, and does not wait for
  /// them. A worker that is still leaving at a fork may hold a lock that the child needs.
  tbb::task_scheduler_handle scheduler;
};

Workers& workers() {
  // Never destroyed, since TBB may have been unloaded by the time that static destructors run.
  static auto* const all = new Workers;
  return *all;
}

/// How many of `asked` threads a job can have, found by starting threads until that fails. TBB ends the program if it
/// cannot start a thread, and no system call reports every limit.
int threads_by_trial(int asked) {
  // Each thread of a job needs room for a TBB worker, an encoder's thread, and as much address space again for their
  // data.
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
    // The limit is reached: the threads started so far give the answer.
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
