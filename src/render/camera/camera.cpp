#include "render/camera/camera.h"

#include "render/camera/flat_camera.h"
#include "render/camera/sphere_camera.h"

namespace mandelreel {

const CameraKind& camera_kind(Projection projection) {
  switch (projection) {
    case Projection::sphere: return sphere_camera();
    case Projection::flat: break;
  }
  return flat_camera();
}

}  // namespace mandelreel
