#pragma once

#include <array>

#include "render/image/linear_image.h"

namespace mandelreel {

/// How much a finer grid shows over a coarser one: in a rectangle about the middle of the picture, with soft edges.
struct FadeMask {
  Rect region;                     ///< The pixels that it has a part in.
  double strength = 1;             ///< The finer grid's weight,
  double feather = 0;              ///< which rises from 0 over this many pixels inside `bounds`.
  std::array<double, 2> bounds{};  ///< Half the rectangle's width and height.
};

/// Mixes some pixels into the block of the picture that they lie in, by the mask's weight at each.
void cross_fade(const FadeMask& mask, Size picture, const Block& over, Block& under);

}  // namespace mandelreel
