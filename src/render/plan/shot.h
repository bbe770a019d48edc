#pragma once

#include "colour/shading/pigment.h"
#include "fractal/buddhabrot/request.h"
#include "render/plan/grid.h"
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

/// How a shot's tiles are painted.
struct Finish {
  Paint paint;
  Keeping keeping{};
  std::shared_ptr<const Lazy<QuickTable>> table;  ///< For `Keeping::places`.

  /// Whether a layer's tiles are baked. Those of a grid made for one picture would be read only once.
  [[nodiscard]] bool glazes(const Layer& layer) const { return keeping == Keeping::compact && !layer.grid->extent; }

  /// All that the tiles keep of it.
  [[nodiscard]] Finish kept() const { return {keeping == Keeping::places ? paint.placing() : paint, keeping}; }

  friend bool operator==(const Finish&, const Finish&) = default;
};

/// What is written over a picture.
struct Writing {
  std::string label;
  std::shared_ptr<const Subtitles> captions;
  double seconds = 0;  ///< Into the video, which in a bounce is not the moment's time.
  Rect area;
};

/// Everything that one picture is made from.
struct Shot {
  Moment moment;
  Size size;
  std::vector<Layer> layers;
  Finish finish;
  Motion blur;      ///< The motion while the shutter is open.
  double gain = 1;  ///< Below 1 during a fade.
  Writing writing;
  bool hdr = false;                      ///< Whether light may be brighter than white.
  std::optional<DensityRequest> nebula;  ///< For the Buddhabrot, which has no layers.

  [[nodiscard]] bool is_sphere() const { return !layers.empty() && layers.front().ring; }

  /// Without antialiasing a picture is for comparing with other programs', level for level.
  [[nodiscard]] bool dithered() const { return finish.paint.base.band_limit; }
};

/// Whether two shots are drawn from the same tiles, painted and shaded alike, where they overlap.
inline bool share_tiles(const Shot& a, const Shot& b) {
  const auto alike = [](const Layer& x, const Layer& y) {
    return x.grid->id == y.grid->id && x.shadings == y.shadings;
  };
  return !a.nebula && std::ranges::equal(a.layers, b.layers, alike) && a.finish.kept() == b.finish.kept();
}

}  // namespace mandelreel
