#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera of a 360° film. It shows the plane on a sphere, as an equirectangular picture.
const CameraKind& sphere_camera();

}  // namespace mandelreel
