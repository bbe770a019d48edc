#pragma once

#include "base/cancel.h"
#include "render/plan/grid.h"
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

/// The coats of one layer's tiles, side by side, so that drawing chases no pointers.
struct Coats {
  TileBounds bounds;
  std::vector<Coat> coats;

  /// Null for a tile that no pixel needs.
  [[nodiscard]] const Coat* find(std::int64_t x, std::int64_t y) const {
    const Coat* coat = bounds.holds(x, y) ? &coats[bounds.index(x, y)] : nullptr;
    return coat != nullptr && !coat->empty() ? coat : nullptr;
  }
};

/// The tiles under some shots, or some rows of one. They stay in memory for as long as it lasts.
class Mosaic {
 public:
  /// Makes room for a further layer's tiles.
  void add_layer(std::span<const TileKey> keys);
  enum class State { ready, stale, fresh };

  /// Puts one of them in. A stale one is to be coloured again, and a fresh one is new.
  void add(const TileKey& key, const std::shared_ptr<const Tile>& tile, State state);

  /// Iterates, paints and shades the fresh tiles, on all threads. Several mosaics may be doing so at once.
  void compute(Cancel cancel) const;

  /// Of a tile that some pixel needs.
  [[nodiscard]] const Samples& samples(std::size_t layer, std::int64_t x, std::int64_t y) const;

  /// Colours the stale tiles, and gives the coats of each layer. Earlier mosaics should have been
  /// computed, or its threads would only queue behind theirs.
  [[nodiscard]] std::vector<Coats> coats() const;

 private:
  struct Patchwork {
    TileBounds bounds;
    std::vector<std::shared_ptr<const Tile>> tiles;
  };

  std::vector<Patchwork> layers_;
  std::vector<const Tile*> fresh_, stale_;
};

}  // namespace mandelreel
