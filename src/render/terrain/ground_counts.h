#pragma once

#include "render/camera/camera.h"
#include "render/terrain/ground_levels.h"

namespace mandelreel {

/// The count that each pixel's centre sees, and NaN for the sky. It follows each ray by itself, with no slices.
void ground_counts(const Perspective& view, std::span<const GroundLevel> levels, ReferenceCache& references,
                   Cancel cancel, const RowSink& take);

}  // namespace mandelreel
