#pragma once

#include "base/cancel.h"
#include "base/numeric/stretch.h"
#include "fractal/formula/formula.h"

namespace mandelreel {

/// The stretches that undo a set's own skew, all the way down to one view.
///
/// A view shows the step at which its image first grows as large as z, and is skewed as the derivative of that z by
/// c is. That changes by jumps, which the track follows smoothly and a little late. What lies deeper therefore has no
/// part in it, and a small copy is seen with no skew at all.
class SkewTrack {
 public:
  SkewTrack(const Formula& formula, const Point& centre, const FloatExp& zoom, Cancel cancel = {});

  /// Beyond its view's zoom it keeps its last value.
  [[nodiscard]] Stretch at(const FloatExp& zoom) const;

 private:
  double log_zoom_;
  std::vector<Stretch> stretches_;  ///< Evenly spaced in the logarithm of the zoom, from zoom 1.
};

}  // namespace mandelreel
