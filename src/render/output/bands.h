#pragma once

#include "render/camera/flat.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// A shot's light, whose tiles are claimed a band at a time as it is asked for, so that they fit in the store. It
/// refers to its arguments.
inline Light light_in_bands(const Shot& shot, const std::vector<Rect>& bands, TileStore& tiles, const Future& future,
                            Cancel cancel) {
  return [&, cancel](const Rect& region, const BlockSink& sink) {
    for (const Rect& band : bands) {
      if (intersection(band, region).height == 0) continue;
      const Mosaic mosaic = tiles.claim(shot, band, future);
      mosaic.compute(cancel);
      project(shot, mosaic.coats())(band, sink);
    }
  };
}

}  // namespace mandelreel
