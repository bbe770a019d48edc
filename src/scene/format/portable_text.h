#pragma once
// Scenes as text that names no file, for pictures and videos to carry.

#include "scene/model/timeline.h"

namespace mandelreel {

/// Palettes and locations are written out. The soundtrack, music and captions are left out. Empty if the scene wants
/// no metadata, or is too long for every container to hold.
std::string portable_scene(const Scene& scene);

/// A scene of one keyframe that shows a moment.
std::string portable_still(Scene scene, const Moment& moment);

/// The values in force at a keyframe, defaults too, as maps under `video`, `fractal` and `colouring`.
std::string settled_values(const Scene& scene, const Keyframe& key);

/// A value for `palette`. Lines after the first start with `indent`.
std::string palette_text(const Palette& palette, std::string_view indent);

}  // namespace mandelreel
