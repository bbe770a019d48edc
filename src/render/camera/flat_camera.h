#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera that faces the plane.
const CameraKind& flat_camera();

}  // namespace mandelreel
