#pragma once

#include <span>

#include "fractal/samples/lattice.h"

namespace mandelreel {

/// Fills `norms` with the |d|² at which each sample's grain (see `Dust`) has grown to size 1, where d is the derivative
/// of z by the position in samples. The lattice must have `dust`.
void find_resolving_norms(const Lattice& lattice, const TileRequest& request, std::span<double, tile_area> norms);

}  // namespace mandelreel
