#pragma once
// Scenes as text that names no file, for pictures and videos to carry.

#include "scene/model/timeline.h"

namespace mandelreel {

/// The comment in such a text that says so.
constexpr std::string_view images_left_out = "Its images, in layers or among its annotations, were left out.";

/// Palettes and locations are written out. The soundtrack, music, captions and images are left out.
/// Empty if the scene wants no metadata, or cannot be written so, which it then notifies of.
std::string portable_scene(
    const Scene& scene, const Notify& notify = [](const std::string&) {});

/// A scene of one keyframe that shows a moment.
std::string portable_still(Scene scene, const Moment& moment);

/// All keys of a colouring, as a map on one line.
std::string colouring_text(const Colouring& colouring, DustChoice dust);
/// The `colouring` section that such a line stands for. Throws `InputError` if it is none, or names a file.
std::string colouring_section_from(const std::string& line);

/// The values in force at a keyframe, defaults too, as maps under `video`, `fractal` and `colouring`.
std::string settled_values(const Scene& scene, const Keyframe& key);

/// A value for `palette`. Lines after the first start with `indent`.
std::string palette_text(const Palette& palette, std::string_view indent);

}  // namespace mandelreel
