#pragma once

#include "colour/material/colour_map.h"

namespace mandelreel {

/// Where each of a tile's samples falls in the palette. Inside the set the values mean nothing.
struct Placement {
  /// The most that a method multiplies a colour by.
  static constexpr float most_light = 1.1F;
  /// A `change` that asks for the mean of the palette, whatever the neighbours are.
  static constexpr float whole_palette = -8;

  Plane<double> turns;
  /// Of `turns`, from one sample to the next, for band limiting. Beside the set the neighbours may overrule it, unless
  /// it is below 0.
  Plane<float> change;
  Plane<float> light;  ///< What the colour there is multiplied by.
};

void place(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

/// Field lines multiply by the power with each count. `place` gives the coarser of the two sets that a sample lies
/// between. This gives the finer, and its share.
void place_finer_field_lines(const ColourMap& colour_map, const Samples& samples, Placement& placement,
                             Plane<float>& shares);

/// Where a `PaletteTable` is read, so that each sample gets the average of the palette over its width.
struct TableCoordinates {
  /// The level of a sample inside the set.
  static constexpr int inside = PaletteTable::levels;

  Plane<float> position;  ///< From 0 to 1, in turns of the table.
  Plane<float> level;
  const Plane<float>& light;

  /// It points into the placement, which must outlive it.
  TableCoordinates(const Placement& placement, const Samples& samples, bool mirrored);
  /// With any positions and levels.
  explicit TableCoordinates(const Plane<float>& lights) : light(lights) {}
};

void look_up(const PaletteTable& table, const TableCoordinates& coordinates, const Linear& interior, Colours& colours);

}  // namespace mandelreel
