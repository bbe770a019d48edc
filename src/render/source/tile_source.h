#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// Coloured tiles of escape-time samples, seen through a camera.
const SourceKind& tile_source();

}  // namespace mandelreel
