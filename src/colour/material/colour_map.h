#pragma once

#include <memory>

#include "colour/material/method.h"
#include "colour/material/transfer.h"
#include "colour/material/written_method.h"
#include "colour/palette/palette_table.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// Maps samples to colours: a palette, and the function from a sample to a position in it.
struct ColourMap {
  std::shared_ptr<const PaletteTables> palette;
  std::shared_ptr<const Transfer> transfer;  ///< May be null while `automatic` is 0.
  Method method = Method::smooth;
  Shape shape = Shape::cross;
  /// A count lies at automatic × transfer(count) + count × per_count + offset + phase_shift turns.
  double automatic = 0;
  double per_count = 0;
  double offset = 0;
  double phase_shift = 0;
  /// A distance lies at offset + distance_phase_shift turns, and `per_halving` more for each halving of it.
  double per_halving = 0;
  double distance_phase_shift = 0;
  double pace = 1;  ///< For the other methods. Those above include it.
  bool band_limit = true;
  double power = 2;     ///< The formula's, on which the steepness of the counts depends.
  Curve curve{};        ///< What the count goes through before `per_count` multiplies it.
  bool folded = false;  ///< Whether it reflects z, and so the angles of field lines.
  WrittenMethod written{};
  // These are 0 unless it uses them, so that other tiles keep their colours.
  double time = 0;
  double log_view_height = 0;

  friend bool operator==(const ColourMap&, const ColourMap&) = default;
};

struct Curved {
  double value;
  double slope;
};

Curved curved(Curve curve, double count);

/// How a tile's samples lie in the plane.
struct Spacing {
  double log_size = 0;
  double turns = 0;  ///< Of its rows, from the real axis.
};

/// A tile's red, green and blue, in linear light.
using Colours = std::array<Plane<float>, 3>;

/// Colours a tile. With `band_limit`, each sample takes the average of the palette over its width, which the
/// distance estimate gives. Samples that do not escape get `interior`.
void apply_colour_map(const ColourMap& colour_map, const Samples& samples, Spacing spacing, const Linear& interior,
                      Colours& colours);

/// Moves each colour a share of the way to another.
void mix_colours(const Colours& to, const Plane<float>& shares, Colours& colours);

}  // namespace mandelreel
