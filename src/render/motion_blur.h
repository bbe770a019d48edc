#pragma once

#include "colour/shade.h"
#include "render/plan.h"

namespace mandelreel {

/// Whether a motion is long enough to show as blur.
inline bool blurs(const Motion& motion, Size size) { return motion.length(size) > 0.5; }

/// Averages a picture in linear light over a motion. `scratch` is as large as `pixels`.
/// The fractal is flat, so moving the finished picture is the same as moving the camera.
void apply_motion_blur(const Motion& motion, Size size, std::vector<Rgba>& pixels, std::vector<Rgba>& scratch);

}  // namespace mandelreel
