#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// The part of `iterate` for a `Folded` rule. `samples` must already be cleared.
Effort iterate_folded(const Lattice& lattice, const FoldedReference* reference, const TileRequest& request,
                      Samples& samples, Cancel cancel);

}  // namespace mandelreel
