#pragma once

#include "scene/model/scene.h"

namespace mandelreel {

/// The most bytes that it takes to read and plan a scene, in all that grows with its keyframes, palettes and song.
std::size_t scene_bytes(const Scene& scene);

}  // namespace mandelreel
