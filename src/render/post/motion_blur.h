#pragma once

#include "render/image/canvas.h"
#include "render/post/post_chain.h"

namespace mandelreel {

/// Motion blur: averages a whole picture over the camera's motion while the shutter is open. The fractal is flat, so
/// moving the finished picture is the same as moving the camera.
PostEffect motion_blur_effect();

constexpr double motion_blur_bytes_per_pixel = 2 * Canvas::bytes_per_pixel;

}  // namespace mandelreel
