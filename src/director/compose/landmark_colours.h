#pragma once

#include "base/control.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// The colouring's `offset` and `pace` at one landmark: a sight, such as a minibrot, at which a generated zoom stops.
struct LandmarkColours {
  /// The palette offset, in turns, that puts the landmark's figure (the shape made by the view's highest iteration
  /// counts) in the palette's brightest part. It would otherwise often fall in the dark. The offset is within half a
  /// turn of the previous landmark's.
  double offset = 0;
  /// The keyframe's `pace`, a factor on how fast counts run through the palette. It is lowered where the view would
  /// repeat the palette so often that it blurs into grey.
  double pace = 1;
};

/// Chooses colours for each landmark keyframe, in order. The scene must have automatic colours and no offsets.
std::vector<LandmarkColours> landmark_colours(const Shot& shot, const Control& control);

}  // namespace mandelreel
