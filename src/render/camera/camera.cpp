#include "render/camera/camera.h"

namespace mandelreel {

LinearImage Camera::project_in_parts(const TileColouring& colouring, const DrawContext& context) const {
  return
      [this, &colouring, context, bands = context.store.bands({tiles(all_of(size_)), colouring}, size_, Block::height)](
          const Rect& region, const BlockSink& sink) {
        for (const Rect& band : bands) {
          // The region may be a strip that was sized for another picture, as in a dissolve or a matte.
          const Rect part = intersection(band, region);
          if (part.height == 0) continue;
          const TileSet claimed = context.computed({tiles(part), colouring});
          project(colouring, claimed.tile_views(), context)(part, sink);
        }
      };
}

}  // namespace mandelreel
