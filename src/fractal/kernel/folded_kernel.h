#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// The part of `iterate` for a formula that `is_stepped`.
Effort iterate_folded(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
                      Cancel cancel);

}  // namespace mandelreel
