#pragma once

#include "scene/format/keys.h"

namespace mandelreel {

/// Loads the image file that a value names. The image is cached in the builder, and its warnings join the scene's.
std::shared_ptr<const Texture> image_of(const Node& value, SceneBuilder& builder);

}  // namespace mandelreel
