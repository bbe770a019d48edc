#pragma once

#include "base/cancel.h"
#include "render/tiles/grid.h"
#include "render/tiles/tile.h"

namespace mandelreel {

/// A rectangle of a grid of samples, measured in *tiles* of 64×64 samples.
struct TileBounds {
  std::int64_t left = 0, top = 0, columns = 0, rows = 0;

  [[nodiscard]] bool holds(std::int64_t x, std::int64_t y) const {
    return x >= left && x < left + columns && y >= top && y < top + rows;
  }
  [[nodiscard]] std::size_t index(std::int64_t x, std::int64_t y) const {
    return static_cast<std::size_t>((y - top) * columns + x - left);
  }
};

/// Views of one *layer*, the tiles that a frame needs from one grid, in a contiguous array, so that drawing chases no
/// pointers.
struct TileViews {
  TileBounds bounds;
  std::vector<TileView> tile_views;

  /// The view of the tile at column `x` and row `y`, or null if no pixel needs that tile.
  [[nodiscard]] const TileView* find(std::int64_t x, std::int64_t y) const {
    const TileView* tile_view = bounds.holds(x, y) ? &tile_views[bounds.index(x, y)] : nullptr;
    return tile_view != nullptr && !tile_view->empty() ? tile_view : nullptr;
  }
};

/// The tiles under some frames, or under some rows of one frame. The set keeps them in memory for its lifetime.
class TileSet {
 public:
  /// Starts a new layer, with room for the given tiles.
  void add_layer(std::span<const TileKey> keys);
  enum class State { ready, stale, fresh };

  /// Adds a tile to the last layer. A `stale` tile has to be coloured again, and a `fresh` one has to be iterated too.
  void add(const TileKey& key, const std::shared_ptr<const Tile>& tile, State state);

  /// Adds the samples of a fresh tile from which other tiles are made. Such samples are computed first, so that no
  /// thread has to wait for them.
  void add_source(SharedPart<Samples> samples) { sources_.push_back(std::move(samples)); }

  /// Iterates, colours and shades the fresh tiles, on all threads. Several tile sets may be computed at once.
  void compute(Cancel cancel) const;

  /// The samples of the tile at column `x` and row `y` of a layer. The tile must be in the set.
  [[nodiscard]] const Samples& samples(std::size_t layer, std::int64_t x, std::int64_t y) const;

  /// Colours the stale tiles, and returns the tile views of each layer. Earlier tile sets should have been computed
  /// first, or this call's threads would only wait for theirs.
  [[nodiscard]] std::vector<TileViews> tile_views() const;

 private:
  struct LayerTiles {
    TileBounds bounds;
    std::vector<std::shared_ptr<const Tile>> tiles;
  };

  std::vector<LayerTiles> layers_;
  std::vector<const Tile*> fresh_, stale_;
  std::vector<SharedPart<Samples>> sources_;
};

}  // namespace mandelreel
