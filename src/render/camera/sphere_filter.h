#pragma once

#include "render/camera/grid_layout.h"
#include "render/image/linear_image.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// The stereographic map behind an equirectangular picture: a direction θ from straight ahead shows the point
/// tan(θ / 2) view heights from the centre.
class SphereMap {
 public:
  /// A column's longitude or a row's latitude, as the unit complex number at that angle.
  static Complex longitude(int x, Size size) { return turn(360 * ((x + 0.5) / size.width - 0.5)); }
  static Complex latitude(int y, Size size) { return turn(180 * ((y + 0.5) / size.height - 0.5)); }

  /// The point shown in a direction, in view heights to the right of the centre and below it.
  static Complex offset(Complex longitude, Complex latitude) {
    return Complex{latitude.re * longitude.im, latitude.im} * (1 / (1 + 1e-15 + latitude.re * longitude.re));
  }
};

/// The part of a 360° picture that one grid of samples serves: the points of the plane from `inner` to `outer` view
/// heights from the centre.
struct Ring {
  /// A ring fades into the next coarser one as a pixel's width passes through the last 1 / `fade_steepness` of
  /// `widest`.
  static constexpr double fade_steepness = 4;

  GridLayer layer;  ///< The layer's map takes view heights right of and below the centre, instead of pixels.
  double inner = 0;
  double outer = 0;
  double footprint = 0;  ///< At a distance r, a pixel is (1 + r²) × `footprint` samples wide.
  double widest = 0;     ///< A pixel's width at the ring's outer edge, in samples.
};

/// Fills a block of a picture of `size` by filtering the coloured and shaded samples around each pixel. The
/// finest ring is last.
void filter_sphere(std::span<const Ring> rings, std::span<const TileViews> tiles, Size size, Block& block);

}  // namespace mandelreel
