#pragma once

#include "scene/model/timeline.h"

namespace mandelreel {

/// All that shading depends on at one *moment* (instant) of a shot. Shading is the *outline* (a dark line along the
/// set's boundary), *relief* (slope shading) and *gloss* (specular highlights), whose strengths are given here.
struct ShadingState {
  FloatExp height;      ///< The view's height in the plane.
  double rotation = 0;  ///< The view's rotation, in degrees.
  double outline = 0;
  double relief = 0;
  double light = 0;  ///< The light's direction, in degrees.
  double gloss = 0;
  Stretch stretch;  ///< The view's skew.
};

inline ShadingState shading_state_at(const Moment& moment) {
  return {moment.view.height(), moment.view.rotation, moment.outline,     moment.relief,
          moment.light,         moment.gloss,         moment.view.stretch};
}

/// Shading changes slowly, so tiles are shaded at a few moments only, and a frame mixes the two around it. The picture
/// then changes smoothly, and a run of frames shares the same two shadings.
struct ShadingBlend {
  ShadingState earlier;
  ShadingState later;
  double later_share = 0;  ///< The weight of `later`, from 0 to 1.
};

/// The blend for a moment. The choice of its two moments depends only on the keyframes and the frame rate.
ShadingBlend shading_blend_at(const Timeline& timeline, const Moment& moment, FrameRate fps);

}  // namespace mandelreel
