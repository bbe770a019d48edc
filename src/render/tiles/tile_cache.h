#pragma once

#include <unordered_map>

#include "render/tiles/tile.h"
#include "render/tiles/tile_needs.h"

namespace mandelreel {

/// The frames that will be drawn next.
struct Lookahead {
  std::int64_t frames = 0;
  std::function<TileNeeds(std::int64_t ahead)> tiles;
};

/// The tiles that are kept between frames, and the choice of which to let go.
class TileCache {
 public:
  struct Entry {
    std::shared_ptr<const Tile> tile;
    std::uint64_t last_use = 0;
    std::atomic<std::int64_t> next_use = 0;  ///< In frames ahead; only while trimming.
  };

  /// Starts a round. `trim` never drops a tile that has been used in the current round.
  void begin_round() { ++round_; }

  /// Null if it is not there. The entry lasts until a later round's `trim`.
  Entry* use(const TileKey& key);
  Entry& add(const TileKey& key, std::shared_ptr<const Tile> tile);
  void replace(Entry& entry, std::shared_ptr<const Tile> tile);

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// Drops tiles that no coming frame is seen to need, longest unused first, until `wanted` bytes are
  /// left. Then, until `allowed` are, those that are needed last.
  void trim(std::size_t wanted, std::size_t allowed, const Lookahead& lookahead);

 private:
  void find_next_uses(const Lookahead& lookahead);

  std::unordered_map<TileKey, Entry, TileKeyHash> entries_;
  std::size_t bytes_ = 0;
  std::uint64_t round_ = 0;
};

}  // namespace mandelreel
