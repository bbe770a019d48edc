#pragma once

#include "fractal/search/misiurewicz.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// A zoom that ends on the picture that it began with.
struct EndlessZoom {
  /// The centre of the zoom, about which the set is self-similar.
  Misiurewicz point;
  View start;
  int repeats = 0;      ///< How many times the set repeats about `point` in one loop.
  double factor = 0;    ///< The zoom at the end divided by the zoom at the start.
  double rotation = 0;  ///< The rotation at the end, in degrees from −180 to 180.
  double cycle = 0;     ///< Iterations for each turn of the palette.
  Formula formula{};
  double offset = 0;  ///< The palette offset at the end, in turns, that restores the first frame's colours.
};

/// Finds a loop about a Misiurewicz point close to `near`. Throws `InputError` if there is none.
EndlessZoom find_endless_zoom(const Point& near, Cancel cancel);

/// The loop about a Misiurewicz point of a formula.
EndlessZoom endless_zoom_about(const Misiurewicz& point, const Formula& formula, Cancel cancel);

}  // namespace mandelreel
