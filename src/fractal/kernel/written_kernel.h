#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// The part of `iterate` for a formula that is written out in the scene. `samples` must already be cleared.
Effort iterate_written(const Lattice& lattice, const WrittenReferences* reference, const TileRequest& request,
                       Samples& samples, Cancel cancel);

}  // namespace mandelreel
