#pragma once

#include "render/image/linear_image.h"
#include "render/plan/frame_spec.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// The stereographic map behind an equirectangular picture: a direction θ from straight ahead shows the point
/// tan(θ / 2) view heights from the centre.
class SphereMap {
 public:
  /// A column's longitude or a row's latitude, as the unit number at that angle.
  static Complex longitude(int x, Size size) { return turn(360 * ((x + 0.5) / size.width - 0.5)); }
  static Complex latitude(int y, Size size) { return turn(180 * ((y + 0.5) / size.height - 0.5)); }

  /// To the right and down.
  static Complex offset(Complex longitude, Complex latitude) {
    return Complex{latitude.re * longitude.im, latitude.im} * (1 / (1 + 1e-15 + latitude.re * longitude.re));
  }
};

/// The picture of a frame that `is_sphere`. It refers to the frame and the tile views.
LinearImage project_sphere(const FrameSpec& spec, std::span<const TileViews> tile_views);

}  // namespace mandelreel
