#pragma once

#include <algorithm>
#include <cstddef>

namespace mandelreel {

/// Decides when a tile's samples look for *jumps*, polynomials that skip many plain steps: often while that pays, and
/// ever more seldom while it does not. An *age* is the number of plain steps (in doubles, without perturbation) that
/// the tile's passes over its samples have taken.
class JumpSchedule {
 public:
  [[nodiscard]] bool due(std::size_t age) const { return age >= next_; }
  /// The steps until the next search for jumps, plus 8. The kernel rounds a pass down to whole runs of up to 8 steps,
  /// and the pass must still reach that search. Call this only while no search is `due`.
  [[nodiscard]] std::size_t steps_until_due(std::size_t age) const { return next_ - age + 8; }

  /// Records a search by `samples` samples, which together skipped `saved` steps more than their jumps cost.
  void record(std::size_t age, std::size_t samples, double saved) {
    pause_ = saved > steps_for_a_look * static_cast<double>(samples) ? std::max(least_pause, pause_ / 2) : 2 * pause_;
    next_ = age + pause_;
  }

 private:
  static constexpr std::size_t least_pause = 48;  ///< The fewest steps between searches.
  /// The cost of a search and the shorter pass after it, in steps for each sample.
  static constexpr double steps_for_a_look = 64;

  std::size_t pause_ = 2 * least_pause;
  std::size_t next_ = 2 * least_pause;
};

}  // namespace mandelreel
