#pragma once

#include "render/camera/light.h"
#include "render/plan/shot.h"
#include "render/tiles/mosaic.h"

namespace mandelreel {

/// The picture of a camera that faces the plane, or of a sphere, where the coats lie under it. It refers to both.
/// `in_cache` says that each block will be drawn just after the same block of a like frame.
Light project(const Shot& shot, std::span<const Coats> coats, bool in_cache = false);

}  // namespace mandelreel
