#pragma once

#include <chrono>
#include <future>

#include "base/cancel.h"
#include "base/stopwatch.h"

namespace mandelreel {

/// A timer whose `cancel()` token is set after `seconds`, or within about 10 ms of `sooner` being set.
class Deadline {
 public:
  explicit Deadline(double seconds, Cancel sooner = {})
      : timer_(std::async(std::launch::async, [this, seconds, sooner, ended = ended_.get_future()] {
          const Stopwatch watch;
          while (watch.seconds() < seconds && !sooner.requested()) {
            if (ended.wait_for(std::chrono::milliseconds(10)) == std::future_status::ready) return;
          }
          late_ = true;
        })) {}
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;
  ~Deadline() { ended_.set_value(); }

  [[nodiscard]] Cancel cancel() const { return Cancel(late_); }

 private:
  std::atomic<bool> late_ = false;
  std::promise<void> ended_;
  std::future<void> timer_;
};

}  // namespace mandelreel
