#pragma once

#include <utility>

namespace mandelreel {

/// A scope guard. If `wanted`, this thread's kernels round a × b + c only once, even on a processor with no fused
/// multiply-add instruction. Such a processor then gives the same results as any other, but many times more slowly.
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
