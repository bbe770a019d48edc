#pragma once

#include "render/image/linear_image.h"
#include "render/plan/frame_spec.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// The picture of a camera that faces the plane, or of a sphere, where the tile views lie under it. It refers to both.
/// `in_cache` says that each block will be drawn just after the same block of a like frame.
LinearImage project(const FrameSpec& spec, std::span<const TileViews> tile_views, bool in_cache = false);

}  // namespace mandelreel
