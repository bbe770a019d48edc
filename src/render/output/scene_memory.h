#pragma once

#include "scene/model/film.h"

namespace mandelreel {

/// The most bytes that reading and planning a scene take, counting all that grows with its keyframes, palettes, images
/// and song.
std::size_t scene_bytes(const Film& film);

/// The part of `scene_bytes` that is for the scene's images.
std::size_t image_bytes(const Film& film);

/// The most bytes that decoding any one of the scene's images took temporarily, on top of `image_bytes`.
std::size_t image_decoding_bytes(const Film& film);

}  // namespace mandelreel
