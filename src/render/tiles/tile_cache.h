#pragma once

#include <unordered_map>

#include "render/tiles/tile.h"
#include "render/tiles/tile_needs.h"

namespace mandelreel {

/// The frames that will be drawn next: their number, and the tiles needed by the one `ahead` frames after the first.
struct Lookahead {
  std::int64_t frames = 0;
  std::function<TileNeeds(std::int64_t ahead)> tiles;
};

/// The tiles (squares of iterated samples) that are kept in memory between frames, and the policy for evicting them.
class TileCache {
 public:
  struct Entry {
    std::shared_ptr<const Tile> tile;
    std::uint64_t last_use = 0;  ///< The round in which the tile was last used.
    /// How many frames ahead the tile is next needed. Valid only during `trim`.
    std::atomic<std::int64_t> next_use = 0;
  };

  /// Starts a *round*, in which the tiles of one request are looked up. `trim` never drops a tile that has been used in
  /// the current round.
  void begin_round() { ++round_; }

  /// Marks a tile as used and returns its entry, or null if it is not cached. The entry lasts until a later round's
  /// `trim`.
  Entry* use(const TileKey& key);
  Entry& add(const TileKey& key, std::shared_ptr<const Tile> tile);
  void replace(Entry& entry, std::shared_ptr<const Tile> tile);

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// Evicts tiles that the lookahead does not need, least recently used first, until `wanted` bytes are left. Then
  /// evicts the tiles whose next use is furthest off, until `allowed` bytes are left.
  void trim(std::size_t wanted, std::size_t allowed, const Lookahead& lookahead);

 private:
  void find_next_uses(const Lookahead& lookahead);

  std::unordered_map<TileKey, Entry, TileKeyHash> entries_;
  std::size_t bytes_ = 0;
  std::uint64_t round_ = 0;
};

}  // namespace mandelreel
