#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera that shows the fractal as *terrain*, a lit height field seen in perspective. It can also draw a frame
/// with no tilt or height, but more slowly than `flat_camera`.
const CameraKind& terrain_camera();

}  // namespace mandelreel
