#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// Iterates a tile for `iterate` when the formula is one that the user typed as expressions. The caller must first call
/// `samples.clear()`.
Effort iterate_written(const Lattice& lattice, const WrittenReferences* reference, const TileRequest& request,
                       Samples& samples, Cancel cancel);

}  // namespace mandelreel
