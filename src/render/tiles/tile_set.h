#pragma once

#include "base/cancel.h"
#include "render/tiles/grid.h"
#include "render/tiles/tile.h"

namespace mandelreel {

/// A rectangle of a grid's tiles.
struct TileBounds {
  std::int64_t left = 0, top = 0, columns = 0, rows = 0;

  [[nodiscard]] bool holds(std::int64_t x, std::int64_t y) const {
    return x >= left && x < left + columns && y >= top && y < top + rows;
  }
  [[nodiscard]] std::size_t index(std::int64_t x, std::int64_t y) const {
    return static_cast<std::size_t>((y - top) * columns + x - left);
  }
};

/// Views of one layer's tiles, side by side, so that drawing chases no pointers.
struct TileViews {
  TileBounds bounds;
  std::vector<TileView> tile_views;

  /// Null for a tile that no pixel needs.
  [[nodiscard]] const TileView* find(std::int64_t x, std::int64_t y) const {
    const TileView* tile_view = bounds.holds(x, y) ? &tile_views[bounds.index(x, y)] : nullptr;
    return tile_view != nullptr && !tile_view->empty() ? tile_view : nullptr;
  }
};

/// The tiles under some frames, or some rows of one. They stay in memory for as long as it lasts.
class TileSet {
 public:
  /// Makes room for a further layer's tiles.
  void add_layer(std::span<const TileKey> keys);
  enum class State { ready, stale, fresh };

  /// Puts one of them in. A stale one is to be coloured again, and a fresh one is new.
  void add(const TileKey& key, const std::shared_ptr<const Tile>& tile, State state);

  /// The samples of a fresh tile that others are made from. They are computed first, so that no thread has to wait for
  /// them.
  void add_source(SharedPart<Samples> samples) { sources_.push_back(std::move(samples)); }

  /// Iterates, colours and shades the fresh tiles, on all threads. Several tile sets may be doing so at once.
  void compute(Cancel cancel) const;

  /// Of a tile that some pixel needs.
  [[nodiscard]] const Samples& samples(std::size_t layer, std::int64_t x, std::int64_t y) const;

  /// Colours the stale tiles, and gives the tile views of each layer. Earlier tile sets should have been
  /// computed, or its threads would only queue behind theirs.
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
