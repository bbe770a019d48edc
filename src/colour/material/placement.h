#pragma once

#include "colour/material/colour_map.h"

namespace mandelreel {

/// Where each of a tile's samples falls in the palette. Inside the set the values mean nothing.
struct Placement {
  /// The greatest value of `light`.
  static constexpr float most_light = 1.1F;
  /// A `change` that asks for the mean of the palette, whatever the neighbours are.
  static constexpr float whole_palette = -8;

  Plane<double> turns;  ///< The position in the palette, in turns: one turn is the whole palette.
  /// How much `turns` changes over one sample spacing, so that the palette can be averaged over that width. Within one
  /// spacing of the set, it is capped by the differences from neighbouring samples. A negative value stands for its
  /// magnitude, and is not capped.
  Plane<float> change;
  Plane<float> light;  ///< The factor by which the palette's colour is multiplied.
};

/// Finds the palette position of each of a tile's samples, by the colour map's method.
void place(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

/// For colouring by *field lines* (external rays). Their number is multiplied by the formula's power from one count to
/// the next, so each sample mixes two sets of lines. `place` gives the coarser set. This function gives the finer, and
/// its weight from 0 to 1 in `shares`.
void place_finer_field_lines(const ColourMap& colour_map, const Samples& samples, Placement& placement,
                             Plane<float>& shares);

/// Where a `PaletteTable` is read, so that each sample gets the average of the palette over its width.
struct TableCoordinates {
  /// The blur, as a standard deviation in samples. A box filter of one sample has 0.29; a little more removes what
  /// resampling would still alias.
  static constexpr float blur_in_samples = 0.4F;
  /// The value of `level` that marks a sample inside the set.
  static constexpr int inside = PaletteTable::levels;

  Plane<float> position;      ///< From 0 to 1, in turns of the table.
  Plane<float> level;         ///< The table's blur level: a whole number, or `inside`.
  const Plane<float>& light;  ///< The factor by which each colour is multiplied.

  /// `light` refers into `placement`, which must outlive this object. `mirrored` is `PaletteTable::mirrored`.
  TableCoordinates(const Placement& placement, const Samples& samples, bool mirrored);
  /// Leaves the positions and levels uninitialised.
  explicit TableCoordinates(const Plane<float>& lights) : light(lights) {}
};

/// Reads each sample's colour from the table. Samples inside the set get `interior`.
void look_up(const PaletteTable& table, const TableCoordinates& coordinates, const Linear& interior, Colours& colours);

}  // namespace mandelreel
