#include "render/camera/camera.h"

#include "render/camera/flat_camera.h"
#include "render/camera/sphere_camera.h"

namespace mandelreel {

LinearImage Camera::project_in_parts(const TileColouring& colouring, const TileClaims& claims) const {
  return
      [this, &colouring, claims, bands = claims.store.bands({tiles(all_of(size_)), colouring}, size_, Block::height)](
          const Rect& region, const BlockSink& sink) {
        for (const Rect& band : bands) {
          if (intersection(band, region).height == 0) continue;
          const TileSet claimed = claims.computed({tiles(band), colouring});
          project(colouring, {claimed.tile_views(), false, claims.kept, claims.cancel})(band, sink);
        }
      };
}

const CameraKind& camera_kind(Projection projection) {
  switch (projection) {
    case Projection::sphere: return sphere_camera();
    case Projection::flat: break;
  }
  return flat_camera();
}

}  // namespace mandelreel
