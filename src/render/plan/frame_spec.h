#pragma once

#include "colour/shading/albedo_tile.h"
#include "fractal/buddhabrot/request.h"
#include "render/tiles/grid.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// How the picture moves in one frame: about its middle, a point p goes to p × e^spin + shift.
/// Points are in pixels, with y down.
struct Motion {
  Complex spin;
  Complex shift;

  /// How far the fastest corner goes.
  [[nodiscard]] double length(Size size) const {
    return abs(spin) * std::hypot(size.width, size.height) / 2 + abs(shift);
  }
};

/// How a frame's tiles are painted.
struct TileColouring {
  Material material;
  TileFormat tile_format{};
  std::shared_ptr<const Lazy<IndexedPalette>> table;  ///< For `TileFormat::indexed`.

  /// Whether a layer's tiles are baked. Those of a grid made for one picture would be read only once.
  [[nodiscard]] bool bakes(const GridLayer& layer) const {
    return tile_format == TileFormat::compact && !layer.grid->extent;
  }

  /// All that the tiles keep of it.
  [[nodiscard]] TileColouring kept() const {
    return {tile_format == TileFormat::indexed ? material.placing() : material, tile_format};
  }

  friend bool operator==(const TileColouring&, const TileColouring&) = default;
};

/// What is written over a picture.
struct TextOverlay {
  std::string label;
  std::shared_ptr<const Subtitles> captions;
  double seconds = 0;  ///< Into the video, which in a bounce is not the moment's time.
  Rect area;
};

/// Everything that one picture is made from.
struct FrameSpec {
  Moment moment;
  Size size;
  std::vector<GridLayer> layers;
  TileColouring colouring;
  Motion blur;      ///< The motion while the shutter is open.
  double gain = 1;  ///< Below 1 during a fade.
  TextOverlay text;
  bool hdr = false;                          ///< Whether light may be brighter than white.
  std::optional<DensityRequest> buddhabrot;  ///< For the Buddhabrot, which has no layers.

  [[nodiscard]] bool is_sphere() const { return !layers.empty() && layers.front().ring; }

  /// Without antialiasing a picture is for comparing with other programs', level for level.
  [[nodiscard]] bool dithered() const { return colouring.material.base.band_limit; }
};

/// Whether two frames are drawn from the same tiles, painted and shaded alike, where they overlap.
inline bool share_tiles(const FrameSpec& a, const FrameSpec& b) {
  const auto alike = [](const GridLayer& x, const GridLayer& y) {
    return x.grid->id == y.grid->id && x.shadings == y.shadings;
  };
  return !a.buddhabrot && std::ranges::equal(a.layers, b.layers, alike) && a.colouring.kept() == b.colouring.kept();
}

}  // namespace mandelreel
