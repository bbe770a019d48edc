#pragma once

#include "colour/paint.h"
#include "numeric/complex.h"

namespace mandelreel {

/// Red, green, blue and a spare lane, in linear light. The compiler keeps one in a vector register.
using Rgba = float __attribute__((vector_size(16)));

/// Outline and relief, as one grid of one frame sees them. Sizes are shares of the picture's short
/// side, so every grid and every picture size shades a point alike.
struct Shading {
  float outline = 0;
  float relief = 0;
  Complex light;     ///< The unit vector towards the light, along the grid's axes.
  float sample = 0;  ///< The size of a sample.
  float pixel = 0;   ///< The size of an output pixel.
};

/// A rectangle of a tile. Its x and width are multiples of `shade_alignment`.
struct TileSpan {
  const Samples* samples;
  const Colours* colours;
  int x;
  int y;
  int width;
  int height;
};

constexpr int shade_alignment = 8;

/// Writes the span's shaded colours to `out`, whose rows are `stride` apart.
void shade(const Shading& shading, const TileSpan& span, Rgba* out, std::size_t stride);

}  // namespace mandelreel
