#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// `iterate` for a written formula, but for clearing the samples.
Effort iterate_written(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
                       Cancel cancel);

}  // namespace mandelreel
