#pragma once

#include "render/camera/camera.h"
#include "render/terrain/ground_levels.h"

namespace mandelreel {

/// For raw output of terrain: passes `take` the iteration count of the ground seen at each pixel's centre, or NaN for
/// the sky. Each ray is marched by itself, whereas pictures are drawn a line of pixels at a time.
void ground_counts(const Perspective& view, std::span<const GroundLevel> levels, ReferenceCache& references,
                   Cancel cancel, const RowSink& take);

/// The range of the ground at the centre of each pixel, row by row. It is infinite where a ray meets none.
std::vector<float> ground_ranges(const Perspective& view, std::span<const GroundLevel> levels,
                                 ReferenceCache& references, Cancel cancel);

}  // namespace mandelreel
