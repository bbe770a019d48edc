#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera that sees the ground in perspective. It can also draw a flat moment, but more slowly than the flat
/// camera.
const CameraKind& terrain_camera();

/// The camera in this scene that needs the most memory.
inline const CameraKind& costliest_camera(const Scene& scene) {
  return scene.has_terrain() ? terrain_camera() : camera_kind(scene.video.projection);
}

}  // namespace mandelreel
