#pragma once

#include "scene/format/keys.h"

namespace mandelreel {

/// The picture in the file that a value names. It joins the builder's images, and what is wrong with it the warnings.
std::shared_ptr<const Texture> image_of(const Node& value, SceneBuilder& builder);

}  // namespace mandelreel
