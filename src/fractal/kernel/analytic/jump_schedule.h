#pragma once

#include <algorithm>
#include <cstddef>

namespace mandelreel {

/// When a tile's plain samples look for jumps: often while that pays, and ever more seldom while it does not. Ages are
/// counts of plain steps.
class JumpSchedule {
 public:
  [[nodiscard]] bool due(std::size_t age) const { return age >= next_; }
  /// Rounded up to whole runs of unchecked steps.
  [[nodiscard]] std::size_t steps_until_due(std::size_t age) const { return next_ - age + 8; }

  /// So many samples looked, and together skipped so many steps more than their jumps cost.
  void record(std::size_t age, std::size_t samples, double saved) {
    pause_ = saved > steps_for_a_look * static_cast<double>(samples) ? std::max(least_pause, pause_ / 2) : 2 * pause_;
    next_ = age + pause_;
  }

 private:
  static constexpr std::size_t least_pause = 48;
  static constexpr double steps_for_a_look = 64;  ///< What one costs, with the shorter pass after it.

  std::size_t pause_ = 2 * least_pause;
  std::size_t next_ = 2 * least_pause;
};

}  // namespace mandelreel
