#pragma once

#include <span>

#include "fractal/samples/lattice.h"

namespace mandelreel {

/// For each sample of a tile whose lattice clears dust, the |d|² at which its grain has grown to size 1.
void find_resolving_norms(const Lattice& lattice, const TileRequest& request, std::span<double, tile_area> norms);

}  // namespace mandelreel
