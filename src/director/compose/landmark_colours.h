#pragma once

#include "base/control.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// The colouring's `offset` and `pace` at one landmark of a dive.
struct LandmarkColours {
  /// The palette offset, in turns, that puts the landmark's figure in the palette's brightest part. The figure has the
  /// view's highest counts, which would otherwise often fall in the dark. Within half a turn of the previous landmark's
  /// offset.
  double offset = 0;
  /// The keyframe's pace, lowered where the view would run through the palette so often that it blurs into grey.
  double pace = 1;
};

/// Chooses colours for each landmark keyframe, in order. The scene must have automatic colours and no offsets.
std::vector<LandmarkColours> landmark_colours(const Shot& shot, const Control& control);

}  // namespace mandelreel
