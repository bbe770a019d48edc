#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// The kind of image source that draws every fractal but the Buddhabrot: it colours square tiles of escape-time
/// samples, and projects them into the picture through a `Camera`.
const SourceKind& tile_source();

}  // namespace mandelreel
