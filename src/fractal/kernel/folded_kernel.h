#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// The part of `iterate` for a built-in formula that is not `is_one_power`: one with reflections, or a hybrid of
/// several steps. `samples` must already be cleared.
Effort iterate_folded(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
                      Cancel cancel);

}  // namespace mandelreel
