#pragma once

#include <span>
#include <string_view>

#include "fractal/formula/formula.h"

namespace mandelreel {

struct NamedStep {
  std::string_view name;
  Reflection before;
  Reflection after;
  bool any_power = true;  ///< If not, it is defined for squares alone.

  [[nodiscard]] Step with_power(int power) const { return {before, power, after}; }
};

std::span<const NamedStep> named_steps();
std::vector<std::string> step_names();

/// Throws `ValueError` for an unknown name.
const NamedStep& step_named(std::string_view name);
/// The same, and for a power that the formula lacks.
Step step_named(std::string_view name, int power);

/// The name of one that takes every z to the same place, if there is one.
const NamedStep* name_of(const Step& step);

/// The middle of the whole set, to a twentieth.
Point home_of(const Formula& formula);

}  // namespace mandelreel
