#pragma once

#include "render/image/canvas.h"
#include "render/post/post_chain.h"

namespace mandelreel {

/// Averages a whole picture over the frame's motion. The fractal is flat, so moving the finished
/// picture is the same as moving the camera.
PostEffect motion_blur_effect();

constexpr double motion_blur_bytes_per_pixel = 2 * Canvas::bytes_per_pixel;

}  // namespace mandelreel
