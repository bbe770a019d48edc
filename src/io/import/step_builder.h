#pragma once

#include "base/errors.h"
#include "fractal/formula/named_steps.h"

namespace mandelreel {

/// Puts another program's operations, in their order, into one `Step`. Throws `ValueError` if they make none.
class StepBuilder {
 public:
  [[noreturn]] static void refuse(const std::string& what) {
    throw ValueError(what +
                     " cannot be drawn; choose a location whose steps are reflections and one power from 2 to 8");
  }

  void reflect(const Reflection& next) {
    Reflection& so_far = step_.power == 1 ? step_.before : step_.after;
    so_far = {so_far.abs_x || next.abs_x, so_far.abs_y || next.abs_y, next.neg_x != (so_far.neg_x && !next.abs_x),
              next.neg_y != (so_far.neg_y && !next.abs_y)};
  }

  [[nodiscard]] int power() const { return step_.power; }

  /// Makes the power so far this one.
  void raise_to(int power) {
    if (power == step_.power) return;
    if (step_.after != Reflection{}) refuse("a formula that reflects between two powers");
    if (power > Formula::max_power) refuse("a formula of power " + std::to_string(power));
    step_.power = power;
  }

  /// In the form of the named step that it equals, if any.
  [[nodiscard]] Step step() const {
    if (step_.power < 2) refuse("a formula of power " + std::to_string(step_.power));
    const NamedStep* named = name_of(step_);
    return named != nullptr ? named->with_power(step_.power) : step_;
  }

 private:
  Step step_{.power = 1};
};

}  // namespace mandelreel
