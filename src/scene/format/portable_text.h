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

/// The YAML of a portable scene of one keyframe, which shows a moment.
std::string portable_still(Shot scene, const Moment& moment);

/// All keys of a colouring, as a map on one line.
std::string colouring_text(const Colouring& colouring, DustChoice dust);
/// The `colouring` section that a line from `colouring_text` stands for. Throws `InputError` if the line is not a
/// colouring, or names a file.
std::string colouring_section_from(const std::string& line);

/// The values in force at a keyframe, defaults too, as maps under `video`, `fractal` and `colouring`.
std::string settled_values(const Shot& scene, const Keyframe& key);

/// A palette as a YAML value for the key `palette`. Lines after the first start with `indent`.
std::string palette_text(const Palette& palette, std::string_view indent);

}  // namespace mandelreel
