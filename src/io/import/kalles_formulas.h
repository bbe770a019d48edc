#pragma once

#include "fractal/formula/formula.h"
#include "io/import/entries.h"

namespace mandelreel {

/// The formula of a .kfr. One that cannot be drawn is an `InputError` that names it.
Formula kfr_formula(const Entries& entries);

/// The lines that give one.
std::string kfr_formula_lines(const Formula& formula);

}  // namespace mandelreel
