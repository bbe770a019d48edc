// The standard that written formulas are held to. It evaluates the parsed expression itself in multiprecision, by the
// textbook's definitions, and shares nothing with the kernel's compiler.
#pragma once

#include "base/numeric/big_complex.h"
#include "fractal/formula/formula.h"

namespace mandelreel::testing {

/// The formula of a scene's `fractal` section, whose keys are given as YAML.
Formula written_formula(const std::string& keys);

/// The step at which an orbit ends. 0 if it does not within `limit` steps.
std::uint64_t ending_step(const Formula& formula, const Point& pixel, std::uint64_t limit, std::int64_t bits);

}  // namespace mandelreel::testing
