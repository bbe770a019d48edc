#pragma once
// Scenes as text that names no file, for pictures and videos to carry.

#include "scene/model/film.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// The comment by which a portable scene says that its images were left out.
constexpr std::string_view images_left_out = "Its images, in layers or among its annotations, were left out.";

/// A scene as YAML that names no file. Palettes and locations are written out. The soundtrack, music, captions and
/// images are left out. Empty if the scene wants no metadata, or if it cannot be written so, in which case `notify` is
/// told why.
std::string portable_scene(
    const Film& scene, const Notify& notify = [](const std::string&) {});

/// The YAML of a scene of one keyframe that names no file, and shows `moment`, one instant of the shot's timeline.
std::string portable_still(Shot scene, const Moment& moment);

}  // namespace mandelreel
