#pragma once

#include "base/control.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// For each landmark of a scene with automatic colours and no offsets, the offset that puts its figure in the
/// palette's brightest part. The figure has a view's highest counts, which would otherwise often fall in the dark.
/// Each is within half a turn of the one before.
std::vector<double> landmark_offsets(const Scene& scene, const Control& control);

}  // namespace mandelreel
