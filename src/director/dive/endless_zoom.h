#pragma once

#include "fractal/search/misiurewicz.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// A zoom that ends on the picture that it began with.
struct EndlessZoom {
  Misiurewicz point;
  View start;
  int repeats = 0;      ///< Of the point's own self-similarity.
  double factor = 0;    ///< Of the zoom, from start to end.
  double rotation = 0;  ///< At the end, from −180 to 180.
  double cycle = 0;
  double offset = 0;  ///< At the end.
};

/// Throws `InputError` if there is no Misiurewicz point near.
EndlessZoom find_endless_zoom(const Point& near, Cancel cancel);

}  // namespace mandelreel
