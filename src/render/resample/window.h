#pragma once

#include "render/resample/resample.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// Gathers the samples of one grid that lie under some pixels, across the edges of its tiles, for the filters of
/// resample.h to read. The results lie in the thread's scratch memory, and are overwritten when that thread next reads
/// any window.
class Window {
 public:
  /// `tile_views` must outlive the window.
  Window(const GridMap& map, const Rect& pixels, const TileViews& tile_views);

  /// The map from pixels, counted from the top left corner of `pixels`, to the window's samples.
  [[nodiscard]] const GridMap& map() const { return map_; }

  /// The samples of baked tiles, whose albedo and shading are already combined. `baked_rows` is for an upright map, and
  /// points into the tiles themselves instead of copying them.
  [[nodiscard]] SampleRows<Half> baked_rows(bool in_cache) const;
  [[nodiscard]] SampleWindow<Half> baked_window(bool in_cache) const;

  /// The samples of tiles that are not baked, shaded as they are gathered. `lit_rows` is for an upright map, whose
  /// pixel rows run along the grid's, and `lit_window` for any other.
  [[nodiscard]] SampleRows<float> lit_rows(const FrameShading& frame_shading) const;
  [[nodiscard]] SampleWindow<float> lit_window(const FrameShading& frame_shading) const;

 private:
  /// A half-open range of samples along one axis of the grid.
  struct Interval {
    std::int64_t begin = 0;
    std::int64_t end = 0;

    [[nodiscard]] Interval aligned() const {
      return {begin & -run_alignment, (end + run_alignment - 1) & -run_alignment};
    }
    [[nodiscard]] Interval within(Interval other) const {
      return {std::max(begin, other.begin), std::min(end, other.end)};
    }
    [[nodiscard]] std::size_t length() const { return static_cast<std::size_t>(end - begin); }
  };

  [[nodiscard]] Interval taps_of(Quadrilateral::Span centres) const;
  [[nodiscard]] Interval columns_in(Interval rows) const;
  [[nodiscard]] std::span<const SampleRun> runs() const;
  SampleRun* add_runs(Interval rows, SampleRun* runs) const;
  [[nodiscard]] std::size_t spans_in_a_row() const { return (columns_.length() + tile_side - 1) / tile_side; }

  const TileViews& tile_views_;
  double reach_;
  int taps_;
  Quadrilateral centres_;
  Interval rows_;
  Interval touched_;  ///< The columns that are read.
  Interval columns_;  ///< `touched_`, extended back to the edge of a tile.
  std::size_t stride_;
  GridMap map_;
};

}  // namespace mandelreel
