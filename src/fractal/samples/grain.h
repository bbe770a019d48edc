#pragma once

#include <span>

#include "fractal/samples/lattice.h"

namespace mandelreel {

/// Finds when samples count as dust (detail finer than the samples), which the kernels stop soon after. Fills `norms`
/// with the |d|² at which the formula has magnified each sample's grain, a small disc round it (see `Dust`), to size 1.
/// Here d is the derivative of z by the position in samples. The lattice must have `dust`.
void find_resolving_norms(const Lattice& lattice, const TileRequest& request, std::span<double, tile_area> norms);

}  // namespace mandelreel
