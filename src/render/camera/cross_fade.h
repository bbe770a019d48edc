#pragma once

#include <array>

#include "render/image/linear_image.h"

namespace mandelreel {

/// As the camera zooms in, the picture from a finer grid of samples fades in over that from a coarser one. This mask
/// gives the finer picture's weight: a rectangle about the middle of the picture, with soft edges.
struct FadeMask {
  Rect region;          ///< The pixels in which the finer grid can show.
  double strength = 1;  ///< The finer grid's weight away from the edges, from 0 to 1.
  double feather = 0;   ///< The width of the edge inside `bounds` over which the weight rises from 0, in pixels.
  std::array<double, 2> bounds{};  ///< Half the rectangle's width and height, in pixels.
};

/// Mixes `over` into `under` by the mask's weight at each pixel. The rectangle of `over` lies within that of `under`.
void cross_fade(const FadeMask& mask, Size picture, const Block& over, Block& under);

}  // namespace mandelreel
