#pragma once

#include <chrono>
#include <future>

#include "base/cancel.h"

namespace mandelreel {

/// Cancels work after some seconds.
class Deadline {
 public:
  explicit Deadline(double seconds)
      : timer_(std::async(std::launch::async, [this, seconds, ended = ended_.get_future()] {
          late_ = ended.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::timeout;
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
