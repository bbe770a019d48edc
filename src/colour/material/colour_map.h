#pragma once

#include <memory>

#include "colour/material/method.h"
#include "colour/material/ranks.h"
#include "colour/material/written_method.h"
#include "colour/palette/palette_table.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// Under `Method::root`, the turns by which the positions of two roots differ if one is twice the other.
constexpr double root_turns_for_a_doubling = 0.23;

/// Maps samples to colours: a palette, and the function from a sample to a position in the palette. Positions are in
/// *turns*: one turn is the whole palette.
struct ColourMap {
  std::shared_ptr<const PaletteTables> palette;
  /// The video's fitted function from smooth count to turns. May be null while `automatic` is 0.
  std::shared_ptr<const Transfer> transfer;
  Method method = Method::smooth;
  Shape shape = Shape::cross;  ///< The orbit trap's shape.
  /// A count's position is automatic × transfer(count) + count × per_count + offset + phase_shift, in turns. With a
  /// `curve` other than linear, it is curve(count) × per_count + offset + phase_shift.
  double automatic = 0;
  double per_count = 0;
  double offset = 0;
  double phase_shift = 0;  ///< Turns that keep the view's colours from spinning while the rates above change.
  /// For `Method::distance`, the position is offset + distance_phase_shift − per_halving × log2(distance), in turns,
  /// with the distance estimate in units of the complex plane.
  double per_halving = 0;
  double distance_phase_shift = 0;
  /// A factor on how fast the position changes. `automatic`, `per_count` and `per_halving` already include it.
  double pace = 1;
  bool band_limit = true;   ///< Whether each sample averages the palette over its own width, which removes moiré.
  double power = 2;         ///< The formula's power, on which the gradient of the smooth count depends.
  Curve curve{};            ///< The function applied to the count before `per_count` multiplies it.
  bool folded = false;      ///< Whether the formula reflects z, which also reflects the angles of field lines.
  WrittenMethod written{};  ///< For `Method::written`: the expressions that the user typed.
  /// The video's time in seconds. 0 unless `written` uses the time, so that otherwise tiles keep their colours from
  /// frame to frame.
  double time = 0;
  /// log2 of the view's height in the complex plane. 0 unless `written` uses the distance, so that otherwise tiles keep
  /// their colours through a zoom.
  double log_view_height = 0;
  /// The view's ranks. Null unless the method uses them, since they change from frame to frame.
  std::shared_ptr<const Ranks> ranks{};
  /// For `Method::root`, roots that take positions spread evenly over the palette, in this order. If it is null, a
  /// root's position follows from where it lies.
  std::shared_ptr<const std::vector<Complex>> roots{};
  bool shades = true;  ///< Whether a method may darken the palette's colours, as stripes do.

  /// The map that gives each sample's *clearness*, 1 minus its alpha, as a grey in linear light.
  [[nodiscard]] ColourMap clearness() const;

  friend bool operator==(const ColourMap&, const ColourMap&) = default;
};

/// The value of a `Curve` at a count, and its derivative with respect to the count.
struct Curved {
  double value;
  double slope;
};

Curved curved(Curve curve, double count);

/// Whether `Method::root` would give two of these roots nearly the same position in the palette. If so, list them in
/// `ColourMap::roots`, which spreads them evenly.
bool crowd_the_palette(std::span<const Complex> roots);

/// How a tile's samples lie in the complex plane.
struct Spacing {
  double log_size = 0;   ///< log2 of the distance between neighbouring samples.
  double turns = 0;      ///< The angle of the tile's rows from the real axis, in turns of 360°.
  bool adjacent = true;  ///< False for a table of counts, in which a sample's neighbours say nothing of its width.
};

/// A tile's red, green and blue, in linear light.
using Colours = std::array<Plane<float>, 3>;

/// Colours a tile. With `band_limit`, each sample takes the average of the palette over its width, which the
/// distance estimate gives. Samples that do not escape get `interior`, except from an image, which leaves them empty.
void apply_colour_map(const ColourMap& colour_map, const Samples& samples, Spacing spacing, const Linear& interior,
                      Colours& colours);

/// Interpolates each of `colours` towards `to`, by that sample's share from 0 to 1.
void mix_colours(const Colours& to, const Plane<float>& shares, Colours& colours);

}  // namespace mandelreel
