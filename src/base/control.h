#pragma once

#include "base/cancel.h"
#include "base/errors.h"

namespace mandelreel {

/// A report of how far a long job has got.
struct Progress {
  std::string stage;  ///< What is going on, such as "rendering".
  /// The share of the stage's estimated work that is done, from 0 to 1. It counts work and not frames, so that the time
  /// left allows for deep frames costing more.
  double fraction = 0;
  std::int64_t frames_done = 0;
  std::int64_t frame_count = 0;  ///< 0 in a stage that does not count frames.
  std::string zoom;              ///< The latest frame's zoom, as text for display. Empty in a stage that reports none.

  /// The estimated seconds left in the stage, given the seconds that it has taken. 0 if there is no estimate yet.
  [[nodiscard]] double seconds_left(double elapsed) const {
    return fraction > 0 && fraction < 1 && elapsed > 1 ? elapsed * (1 - fraction) / fraction : 0;
  }
};

/// The caller's means of watching and stopping a long job. The callbacks may come from any thread, one at a time.
struct Control {
  Cancel cancel;
  std::function<void(const Progress&)> progress = [](const Progress&) {};
  Notify notify = [](const std::string&) {};
};

}  // namespace mandelreel
