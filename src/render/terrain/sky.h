#pragma once

#include "colour/shading/shaded_tile.h"
#include "render/image/linear_image.h"
#include "render/terrain/perspective.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// The background of a picture of terrain: the light of the sky and of the haze, by direction.
struct Sky {
  Linear below;  ///< The colour of the mist, looking down.
  Linear horizon;
  Linear zenith;
  Linear glow;  ///< The light added in the direction of the sun.
  Complex sun;  ///< The unit vector over the ground towards the sun, as (right, ahead).

  /// A sky in the colours of the palette at one instant of a shot. `sun_degrees` is anticlockwise from the right.
  Sky(const Moment& moment, double sun_degrees);

  /// Fills a block with the ground in `picture`, which `draw_wedge` has made in `view.levelled()`, composited over the
  /// sky. `smooth` widens the filter from a box.
  void fill_behind(const Perspective& view, const Half* picture, bool smooth, Block& block) const;
};

}  // namespace mandelreel
