#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// Looks at the ground in perspective. It also sees any flat moment, but takes longer over it.
const CameraKind& terrain_camera();

/// Of those that a scene's frames use, the one that needs most.
inline const CameraKind& costliest_camera(const Scene& scene) {
  return scene.has_terrain() ? terrain_camera() : camera_kind(scene.video.projection);
}

}  // namespace mandelreel
