#pragma once

#include "render/camera/flat_camera.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// A frame's light, whose tiles are claimed a band at a time as it is asked for, so that they fit in the store. It
/// refers to its arguments.
inline LinearImage image_in_bands(const FrameSpec& spec, const std::vector<Rect>& bands, TileStore& tiles,
                                  const Lookahead& lookahead, Cancel cancel) {
  return [&, cancel](const Rect& region, const BlockSink& sink) {
    for (const Rect& band : bands) {
      if (intersection(band, region).height == 0) continue;
      const TileSet tile_set = tiles.claim(spec, band, lookahead);
      tile_set.compute(cancel);
      project(spec, tile_set.tile_views())(band, sink);
    }
  };
}

}  // namespace mandelreel
