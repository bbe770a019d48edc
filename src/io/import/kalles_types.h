#pragma once

#include "fractal/formula/formula.h"
#include "io/import/entries.h"

namespace mandelreel {

/// The `FractalType` of a Kalles Fraktaler .kfr file as a written formula, for a type that is not one of our built-in
/// formulas. Throws `ValueError` for an unknown type.
Formula written_kalles_type(std::uint64_t type, const Entries& entries);

/// The |z| above which Kalles Fraktaler ends an orbit.
double kalles_bailout(const Entries& entries);

}  // namespace mandelreel
