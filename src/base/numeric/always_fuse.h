#pragma once

#include <utility>

namespace mandelreel {

/// While one that is `wanted` lives, this thread's kernels round a × b + c once even on a processor
/// that has no instruction for it. They then agree with every other's, but are many times slower.
class AlwaysFuse {
 public:
  explicit AlwaysFuse(bool wanted) : before_(std::exchange(flag(), wanted)) {}
  AlwaysFuse(const AlwaysFuse&) = delete;
  AlwaysFuse& operator=(const AlwaysFuse&) = delete;
  ~AlwaysFuse() { flag() = before_; }

  [[nodiscard]] static bool active() { return flag(); }

 private:
  static bool& flag() {
    thread_local bool on = false;
    return on;
  }

  bool before_;
};

}  // namespace mandelreel
