#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The usual camera, which looks straight down at the complex plane, with no perspective.
const CameraKind& flat_camera();

}  // namespace mandelreel
