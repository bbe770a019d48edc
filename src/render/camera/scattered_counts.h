#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// `Camera::counts` for pixels whose centres lie on no grid. `position` says where one lies in this grid, from any
/// thread, or gives nothing for a count of NaN.
void scattered_counts(const Grid& grid, Size size, const std::function<std::optional<Complex>(int x, int y)>& position,
                      ReferenceCache& references, Cancel cancel, const RowSink& take);

}  // namespace mandelreel
