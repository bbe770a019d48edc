#include "render/source/camera_choice.h"

#include "render/camera/flat_camera.h"
#include "render/camera/sphere_camera.h"
#include "render/terrain/terrain_camera.h"

namespace mandelreel {

namespace {

const CameraKind& camera_of(Projection projection) {
  switch (projection) {
    case Projection::sphere: return sphere_camera();
    case Projection::flat: break;
  }
  return flat_camera();
}

}  // namespace

CameraChoice cameras_at(const Moment& moment, Projection projection) {
  // The flat camera and the terrain's shade a little differently, so the first few degrees of a tilt dissolve from one
  // to the other.
  const Terrain& terrain = moment.terrain;
  const double share = std::min(1.0, moment.tilt / 4 + 5 * (terrain.height + terrain.shadows + terrain.fog));
  return {&camera_of(projection), share > 0 ? &terrain_camera() : &camera_of(projection), share};
}

const CameraKind& main_camera(const Shot& shot) {
  return shot.has_terrain() ? terrain_camera() : camera_of(shot.video.projection);
}

}  // namespace mandelreel
