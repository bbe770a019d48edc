#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// Implements `Camera::counts`, which passes `take` each pixel's iteration count, for pixels whose centres do not form
/// a lattice. `position` gives a pixel's centre in samples of `grid`, or nothing for a count of NaN. It may be called
/// from any thread.
void scattered_counts(const Grid& grid, Size size, const std::function<std::optional<Complex>(int x, int y)>& position,
                      ReferenceCache& references, Cancel cancel, const RowSink& take);

}  // namespace mandelreel
