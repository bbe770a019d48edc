#pragma once

#include <algorithm>
#include <cstddef>

namespace mandelreel {

/// Decides when a tile's samples look for *jumps*, polynomials that skip many plain steps: often while that pays, and
/// ever more seldom while it does not. An *age* is the number of plain steps (in doubles, without perturbation) that
/// the tile's passes over its samples have taken.
class JumpSchedule {
 public:
  /// `least_pause` is the fewest steps between searches. The first comes after twice as many.
  explicit JumpSchedule(std::size_t least_pause) : least_pause_(least_pause) {}

  [[nodiscard]] bool due(std::size_t age) const { return age >= next_; }
  /// The steps until the next search for jumps, plus 8. The kernel rounds a pass down to whole runs of up to 8 steps,
  /// and the pass must still reach that search. Call this only while no search is `due`.
  [[nodiscard]] std::size_t steps_until_due(std::size_t age) const { return next_ - age + 8; }

  /// Records a search by `samples` samples, which together skipped `saved` steps more than their jumps cost.
  void record(std::size_t age, std::size_t samples, double saved) {
    pause_ = saved > steps_for_a_look * static_cast<double>(samples) ? std::max(least_pause_, pause_ / 2) : 2 * pause_;
    next_ = age + pause_;
  }

 private:
  /// The cost of a search and the shorter pass after it, in steps for each sample.
  static constexpr double steps_for_a_look = 64;

  std::size_t least_pause_;
  std::size_t pause_ = 2 * least_pause_;
  std::size_t next_ = pause_;
};

}  // namespace mandelreel
