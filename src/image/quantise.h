#pragma once

#include "colour/shade.h"
#include "image/picture.h"

namespace mandelreel {

struct Exposure {
  float gain = 1;  ///< For fades: it scales the encoded values, as a video mixer does.
  bool dither = true;
};

/// A threshold from 0 to 1 that depends on position alone, so it never crawls, and has no
/// coarse structure (Jimenez's interleaved gradient noise). It repeats every 64 pixels.
float dither_at(int x, int y);

/// Encodes a block of linear pixels as sRGB, within 0.2 of a 16-bit level before rounding.
/// Rows of `linear` are `stride` apart, and three pixels past the end of each may be read.
void quantise(const Rgba* linear, std::size_t stride, const Rect& rect, Exposure exposure, Picture& picture);

}  // namespace mandelreel
