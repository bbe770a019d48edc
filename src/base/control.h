#pragma once

#include "base/cancel.h"
#include "base/errors.h"

namespace mandelreel {

struct Progress {
  std::string stage;    ///< What is going on, such as "rendering".
  double fraction = 0;  ///< Of the stage's estimated work, so that time left allows for depth.
  std::int64_t frames_done = 0;
  std::int64_t frame_count = 0;  ///< 0 in a stage that does not count frames.
  std::string zoom;

  /// From the seconds that the stage has taken so far. 0 until it can be told.
  [[nodiscard]] double seconds_left(double elapsed) const {
    return fraction > 0 && fraction < 1 && elapsed > 1 ? elapsed * (1 - fraction) / fraction : 0;
  }
};

/// How long work is watched and stopped. The callbacks may come from any thread, one at a time.
struct Control {
  Cancel cancel;
  std::function<void(const Progress&)> progress = [](const Progress&) {};
  Notify notify = [](const std::string&) {};
};

}  // namespace mandelreel
