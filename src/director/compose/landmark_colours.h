#pragma once

#include "base/control.h"
#include "scene/model/scene.h"

namespace mandelreel {

struct LandmarkColours {
  /// It puts the figure in the palette's brightest part. The figure has a view's highest counts, which would otherwise
  /// often fall in the dark. It is within half a turn of the one before.
  double offset = 0;
  /// Below 1 where the view would run through the palette so often that it blurs into grey.
  double pace = 1;
};

/// For each landmark of a scene with automatic colours and no offsets.
std::vector<LandmarkColours> landmark_colours(const Scene& scene, const Control& control);

}  // namespace mandelreel
