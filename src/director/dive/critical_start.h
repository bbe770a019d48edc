#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// Expressions for the critical points of a written formula (one that the user typed), the simplest first, such as
/// `sqrt(1/3)` or `-1/2*c`. One that has no closed form is a decimal of `digits` places. Empty unless the formula is a
/// single analytic step in z and c alone.
std::vector<std::string> critical_starts(const Formula& formula, std::int64_t digits);

/// The formula in which to search for small copies, or nothing if its set has none. It is the formula itself if that
/// starts at a critical point. If it starts at the step's value there, as z² + c does from c, it is the one that starts
/// a step earlier.
std::optional<Formula> with_routes(const Formula& formula);

/// A written formula with another `start`.
Formula with_start(Formula formula, const std::string& start);

}  // namespace mandelreel
