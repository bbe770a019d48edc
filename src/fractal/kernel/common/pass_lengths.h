#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace mandelreel {

/// Chooses how many steps each *pass* takes. A pass iterates all of a tile's running samples in plain doubles, and then
/// packs the survivors into full vectors. Short passes refill the lanes that escapes empty. Long passes cost less to
/// set up, and each is also one round of Brent's cycle detection, so they grow with the *age*: the steps of all the
/// passes so far.
class PassLengths {
 public:
  /// This many samples run together anyway, so packing fewer gains nothing.
  static constexpr std::size_t few = 24;

  /// Without `adaptive`, the lengths depend on the age alone.
  explicit PassLengths(bool adaptive) : adaptive_(adaptive) {}

  [[nodiscard]] std::size_t age() const { return age_; }
  [[nodiscard]] std::size_t next() const {
    return std::clamp(std::min(age_ / 3, best_), age_ < first ? first : 2 * first, longest);
  }

  /// Records a pass of `steps` steps that began with `before` samples and left `after`.
  void record(std::size_t steps, std::size_t before, std::size_t after) {
    age_ += steps;
    if (!adaptive_) return;
    best_ = steps * 3 / 2 + first;
    if (after == before || after <= few) return;
    // Lanes stand empty for half of the pass in which they escape. This balances that against setting up.
    const double life = static_cast<double>(steps * before) / static_cast<double>(before - after);
    best_ = std::min(best_, static_cast<std::size_t>(std::sqrt(2 * set_up * life)));
  }

 private:
  static constexpr std::size_t first = 8;
  static constexpr std::size_t longest = std::size_t{1} << 24;
  static constexpr double set_up = 16;  ///< The cost of setting up a pass, in steps.

  bool adaptive_;
  std::size_t age_ = 0;
  std::size_t best_ = longest;
};

}  // namespace mandelreel
