#pragma once

#include "fractal/formula/formula.h"
#include "io/import/entries.h"

namespace mandelreel {

/// The formula of a Kalles Fraktaler .kfr file. Throws an `InputError` that names any formula that cannot be drawn.
Formula kfr_formula(const Entries& entries);

/// The lines of a .kfr file that specify a formula.
std::string kfr_formula_lines(const Formula& formula);

}  // namespace mandelreel
