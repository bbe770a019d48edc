#pragma once

#include "base/errors.h"
#include "fractal/formula/named_steps.h"

namespace mandelreel {

/// Combines another program's operations, in order, into one `Step`: an iteration made of a reflection, a power and
/// another reflection. Throws `ValueError` if the operations do not fit that form.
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

  /// Sets the total power of the operations so far.
  void raise_to(int power) {
    if (power == step_.power) return;
    if (step_.after != Reflection{}) refuse("a formula that reflects between two powers");
    if (power > Formula::max_power) refuse("a formula of power " + std::to_string(power));
    step_.power = power;
  }

  /// The finished step, in the form of the named step that it equals, if there is one.
  [[nodiscard]] Step step() const {
    if (step_.power < 2) refuse("a formula of power " + std::to_string(step_.power));
    const NamedStep* named = name_of(step_);
    return named != nullptr ? named->with_power(step_.power) : step_;
  }

 private:
  Step step_{.power = 1};
};

}  // namespace mandelreel
