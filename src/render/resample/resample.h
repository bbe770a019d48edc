#pragma once
// Filters from a grid's samples to a block of pixels. Each pixel gets a weighted average of the samples around it, by
// the filter that its `GridMap` names. A *tap* is one sample that a pixel reads.

#include <span>

#include "colour/shading/shaded_tile.h"
#include "render/image/linear_image.h"
#include "render/resample/grid_map.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// A rectangle of samples with four `Value`s each: a `ShadedTile`'s half-floats, or lit floats. The samples start at
/// (0, 0) of the `GridMap` that goes with them, and cover every pixel's taps.
template <class Value>
struct SampleWindow {
  /// The number of values that may be read beyond any tap. They must be finite.
  static constexpr int overrun = Block::widest_vector;

  const Value* values;
  std::size_t stride;  ///< The distance between rows, in values.
};

/// A rectangle of samples like a `SampleWindow`, but stored as spans one tile wide that need not be contiguous. Samples
/// are read in aligned runs of `Block::widest_vector`.
template <class Value>
struct SampleRows {
  std::span<const Value* const> spans;  ///< The start of each span, row by row.
  std::size_t spans_in_a_row;
  bool in_cache;  ///< Whether the samples are already in the processor's cache, and need no prefetching.
};

/// The most taps along one axis, which is enough for `master`, the highest quality setting.
constexpr int most_taps = 12;
static_assert(2 * FilterKernel::most_radius <= most_taps);

/// How many samples a pixel can read along an axis.
inline int taps_for(const GridMap& map) { return static_cast<int>(std::ceil(2 * map.reach() - 1e-6)); }

/// Fills a block from a grid whose axes run along the picture's, in either direction. The map's origin is the top left
/// corner of `block.rect`. Half-float samples hold a colour midway between two times, and its change. `later_share`
/// runs from 0 at the earlier time to 1 at the later.
void resample_upright(const SampleRows<float>& rows, const GridMap& map, Block& block);
void resample_upright(const SampleRows<Half>& rows, const GridMap& map, float later_share, Block& block);

/// Fills a block as `resample_upright` does, from a grid that is rotated by any angle.
void resample_turned(const SampleWindow<float>& window, const GridMap& map, Block& block);
void resample_turned(const SampleWindow<Half>& window, const GridMap& map, float later_share, Block& block);

}  // namespace mandelreel
