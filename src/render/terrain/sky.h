#pragma once

#include "colour/shading/shaded_tile.h"
#include "render/image/linear_image.h"
#include "render/terrain/perspective.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// The light of the sky and of the haze, by direction.
struct Sky {
  Linear below;  ///< The mist, looking down.
  Linear horizon;
  Linear zenith;
  Linear glow;  ///< Added towards the sun.
  Complex sun;  ///< The unit vector towards it over the ground: right and ahead.

  /// In the colours of the moment's palette. `sun_degrees` is anticlockwise from the right.
  Sky(const Moment& moment, double sun_degrees);

  /// Fills a block with a picture that `draw_wedge` has made, over this.
  void fill_behind(const Perspective& view, const Half* picture, Block& block) const;
};

}  // namespace mandelreel
