#pragma once

#include "render/post/canvas.h"
#include "render/post/stages.h"

namespace mandelreel {

/// Averages a whole picture over the shot's motion. The fractal is flat, so moving the finished
/// picture is the same as moving the camera.
Stage motion_blur_stage();

constexpr double motion_blur_bytes_per_pixel = 2 * Canvas::bytes_per_pixel;

}  // namespace mandelreel
