#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// Iterates a tile for `iterate` when the rule is `Folded`: a formula with reflections, such as the Burning Ship, or a
/// hybrid. The caller must first call `samples.clear()`.
Effort iterate_folded(const Lattice& lattice, const FoldedReference* reference, const TileRequest& request,
                      Samples& samples, Cancel cancel);

}  // namespace mandelreel
