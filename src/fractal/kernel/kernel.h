#pragma once

#include "fractal/reference/reference.h"
#include "fractal/samples/lattice.h"

namespace mandelreel {

/// The entry to the SIMD kernels: iterates one tile of the lattice, and fills the channels that `samples` holds.
/// `reference` is built around `lattice.centre`, and may be null unless `needs_reference`. Each result is that of a
/// point within a thousandth of a sample spacing of the sample, and depends on the arguments alone.
Effort iterate(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
               Cancel cancel = {});

}  // namespace mandelreel
