#pragma once

#include "scene/model/scene.h"

namespace mandelreel {

/// The most bytes that it takes to read and plan a scene, in all that grows with its keyframes, palettes, images and
/// song.
std::size_t scene_bytes(const Scene& scene);

/// The part of that which is for its images.
std::size_t image_bytes(const Scene& scene);

/// The most that decoding any one of its images took for a while, beyond that.
std::size_t image_decoding_bytes(const Scene& scene);

}  // namespace mandelreel
