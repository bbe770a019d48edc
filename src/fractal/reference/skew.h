#pragma once

#include "base/cancel.h"
#include "base/numeric/stretch.h"
#include "fractal/formula/formula.h"

namespace mandelreel {

/// The stretches (linear distortions of the picture) that undo a fractal's own skew, for a scene's `stretch: auto`, at
/// every zoom from 1 down to one view.
///
/// The detail in a view comes from the first step at which the view's image grows as large as z, and is skewed as dz/dc
/// is at that step. That skew changes abruptly with the zoom, and the track follows it smoothly and a little late. So
/// deeper structure never affects the stretch, and a minibrot is seen with no skew at all.
class SkewTrack {
 public:
  SkewTrack(const Formula& formula, const Point& centre, const FloatExp& zoom, Cancel cancel = {});

  /// The stretch at a zoom. Beyond the constructor's `zoom`, the stretch keeps its last value.
  [[nodiscard]] Stretch at(const FloatExp& zoom) const;

 private:
  double log_zoom_;
  std::vector<Stretch> stretches_;  ///< Evenly spaced in the logarithm of the zoom, from zoom 1.
};

}  // namespace mandelreel
