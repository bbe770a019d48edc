// Reads the formula language of Fractint into the same expressions as a scene's own formulas.
#pragma once

#include "fractal/formula/written_formula.h"

namespace mandelreel {

/// What `function=` in a .par file, or `functions` in a scene, may name.
constexpr std::string_view fractint_function_names =
    "sin cos tan cotan sinh cosh tanh cotanh cosxx exp log sqr sqrt recip ident zero one abs cabs conj flip asin acos "
    "atan asinh acosh atanh floor ceil trunc round";

/// Parses the text between the braces of a formula's entry. `functions` gives fn1 to fn4; one that is empty or left out
/// has Fractint's default. The result's parameters are those of p1 to p5, ismand, maxit, centre, magxmag and rotskew
/// that the text names. Throws `ValueError`.
WrittenFormula parse_fractint_formula(std::string_view text, int release, const std::vector<std::string>& functions);

/// The value that one of those parameters has when Fractint starts.
Point fractint_default(std::string_view parameter);

}  // namespace mandelreel
