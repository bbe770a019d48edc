#pragma once

#include "scene/model/timeline.h"

namespace mandelreel {

/// All that outline, relief and gloss depend on at one moment.
struct ShadingState {
  FloatExp height;  ///< Of the view.
  double rotation = 0;
  double outline = 0;
  double relief = 0;
  double light = 0;
  double gloss = 0;
  Stretch stretch;
};

inline ShadingState shading_state_at(const Moment& moment) {
  return {moment.view.height(), moment.view.rotation, moment.outline,     moment.relief,
          moment.light,         moment.gloss,         moment.view.stretch};
}

/// Shading changes slowly, so tiles are shaded at a few moments only, and a frame mixes the two
/// around it. Nothing then jumps, and a run of frames shares the same two.
struct ShadingBlend {
  ShadingState earlier;
  ShadingState later;
  double later_share = 0;
};

/// The moments depend on the keyframes and the rate alone.
ShadingBlend shading_blend_at(const Timeline& timeline, const Moment& moment, FrameRate fps);

}  // namespace mandelreel
