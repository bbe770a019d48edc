#pragma once

#include "render/camera/camera.h"
#include "render/terrain/ground_levels.h"

namespace mandelreel {

/// Passes `take` the count of the ground seen at each pixel's centre, or NaN for the sky. Each ray is marched by
/// itself, without the slices that pictures are drawn in.
void ground_counts(const Perspective& view, std::span<const GroundLevel> levels, ReferenceCache& references,
                   Cancel cancel, const RowSink& take);

}  // namespace mandelreel
