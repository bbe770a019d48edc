#pragma once

#include "base/control.h"
#include "director/dive/endless_zoom.h"

namespace mandelreel {

/// Finds a loop about a spiral in one of the set's valleys. Equal seeds give equal loops.
EndlessZoom seeded_endless_zoom(std::uint64_t seed, Cancel cancel);

/// A loop in a formula other than the Mandelbrot set's, near a point or where the seed chooses. Throws `InputError`
/// unless the formula has `Capabilities::routes`, or a critical point to start from that gives it them.
EndlessZoom endless_zoom_in(const Formula& formula, const std::optional<Point>& near, std::uint64_t seed,
                            const Control& control);

}  // namespace mandelreel
