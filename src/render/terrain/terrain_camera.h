#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera that sees the ground in perspective. It can also draw a flat moment, but more slowly than the flat
/// camera.
const CameraKind& terrain_camera();

}  // namespace mandelreel
