#pragma once
// Each pixel gets the average, by area, of the samples under its footprint.

#include <span>

#include "colour/shading/shaded_tile.h"
#include "render/image/linear_image.h"
#include "render/resample/grid_map.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// Samples of four `Value`s each: a `ShadedTile`'s halves, or lit floats. They start at (0, 0) of the map
/// that goes with them, and cover every pixel's taps.
template <class Value>
struct SampleWindow {
  /// So many more values may be read after any tap, and must be finite.
  static constexpr int overrun = Block::widest_vector;

  const Value* values;
  std::size_t stride;  ///< In values.
};

/// The same, in spans a tile wide that need not lie together. Samples are read in aligned runs of
/// `Block::widest_vector`.
template <class Value>
struct SampleRows {
  std::span<const Value* const> spans;  ///< Row by row.
  std::size_t spans_in_a_row;
  bool in_cache;
};

/// Enough for `master` quality.
constexpr int most_taps = 12;

/// How many samples a pixel's footprint can touch along an axis.
inline int taps_for(const GridMap& map) { return static_cast<int>(std::ceil(map.footprint() - 1e-6)) + 1; }

/// For a grid that is not turned, or by a half turn. The map's origin is the top left corner of `block.rect`.
void resample_upright(const SampleRows<float>& rows, const GridMap& map, Block& block);
void resample_upright(const SampleRows<Half>& rows, const GridMap& map, float later_share, Block& block);

/// For any angle.
void resample_turned(const SampleWindow<float>& window, const GridMap& map, Block& block);
void resample_turned(const SampleWindow<Half>& window, const GridMap& map, float later_share, Block& block);

}  // namespace mandelreel
