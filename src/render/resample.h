#pragma once

#include "colour/shade.h"
#include "render/grid.h"

namespace mandelreel {

/// Shaded samples, row by row, from (0, 0) of the map that goes with them.
struct SampleWindow {
  const Rgba* samples;
  std::size_t stride;
};

/// How many samples a pixel's footprint can touch along an axis.
inline int taps_for(const GridMap& map) { return static_cast<int>(std::ceil(map.footprint() - 1e-6)) + 1; }

/// Gives each pixel of a block, at most 64 each way, the average of the samples under its footprint, by area.
/// The window must reach `taps_for` samples beyond every pixel's centre.
void resample(const SampleWindow& window, const GridMap& map, Size block, Rgba* out, std::size_t out_stride);

/// The same at any angle. `resample` is quicker where the grid is upright.
void resample_turned(const SampleWindow& window, const GridMap& map, Size block, Rgba* out, std::size_t out_stride);

}  // namespace mandelreel
