#pragma once

#include <span>
#include <string_view>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// A built-in formula, such as the Burning Ship: z ← after(before(z)^power) + c.
struct NamedStep {
  std::string_view name;
  Reflection before;
  Reflection after;
  bool any_power = true;  ///< False if the formula is defined for power 2 only.

  [[nodiscard]] Step with_power(int power) const { return {before, power, after}; }
};

std::span<const NamedStep> named_steps();
std::vector<std::string> step_names();

/// Throws `ValueError` for an unknown name.
const NamedStep& step_named(std::string_view name);
/// The named formula's step. Throws `ValueError` for an unknown name, or a power that the formula lacks.
Step step_named(std::string_view name, int power);

/// The named formula that maps every z as `step` does, or null if there is none.
const NamedStep* name_of(const Step& step);

/// The centre of a view of the whole set, to the nearest 0.05 in the plane.
Point home_of(const Formula& formula);

}  // namespace mandelreel
