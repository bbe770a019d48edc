#pragma once
// Sheets of what there is to choose from.

#include "base/control.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// Every built-in palette, as a strip and on a picture.
void draw_palettes(const Path& output, const Control& control);

/// Every look, on the picture some seconds into a scene. Without one they are drawn on a place of our choosing.
void draw_looks(std::optional<Scene> scene, double seconds, const Path& output, const Control& control);

}  // namespace mandelreel
