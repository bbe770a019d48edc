#pragma once

#include <mutex>

#include "base/cancel.h"

namespace mandelreel {

/// Runs tasks of which only the newest matters. Each run cancels the one before, and waits for it to end.
class LatestTask {
 public:
  /// The flag that stops the running task, for `Options::stop_flag`.
  [[nodiscard]] std::atomic<bool>* stop_flag() { return &stopping_; }

  /// Cancels the running task and any that wait. Returns a number that no earlier call did.
  std::uint64_t stop() {
    const std::lock_guard lock(turns_);
    stopping_ = true;
    return ++latest_;
  }

  /// Calls `work` with a `Cancel` on this thread, and returns its result. Throws `Cancelled` if a later `run` or `stop`
  /// overtakes it.
  template <class Work>
  auto run(const Work& work) {
    const std::uint64_t turn = stop();
    const std::lock_guard running(running_);
    {
      const std::lock_guard lock(turns_);
      if (turn != latest_) throw Cancelled();
      stopping_ = false;
    }
    return work(Cancel(stopping_));
  }

 private:
  std::mutex turns_;    ///< Guards `latest_`, and changes of `stopping_`.
  std::mutex running_;  ///< Held while a task runs.
  std::uint64_t latest_ = 0;
  std::atomic<bool> stopping_ = false;
};

}  // namespace mandelreel
