#pragma once

#include <unordered_set>

#include "render/tiles/tile_cache.h"
#include "render/tiles/tile_factory.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// Hands out the *tiles* (squares of samples) under each frame, so that each tile is iterated once, coloured once for
/// each material and shaded once for each shading. The store only does the bookkeeping, on one thread at a time. A
/// `TileSet` does the work, and must not outlive the store.
class TileStore {
 public:
  /// `memory` is the budget for tiles, in bytes. `disk` may be null.
  TileStore(ReferenceCache& references, DiskCache* disk, std::size_t memory, Cancel cancel)
      : factory_(references, disk, cancel), memory_(memory) {}

  /// *Claims* the tiles, which reserves them in memory without computing them. Returns nothing if they would not fit in
  /// memory beside the tile sets that still exist.
  std::optional<TileSet> try_claim(const TileNeeds& needs, const Lookahead& lookahead);
  /// Claims the tiles, even if they exceed the memory budget.
  TileSet claim(const TileNeeds& needs, const Lookahead& lookahead = {});

  /// The memory budget divided by the bytes that these tiles take.
  [[nodiscard]] double room_for(const TileNeeds& needs) const;
  /// Cuts a picture that needs these tiles into horizontal bands, from the top, so that each band's tiles fit in
  /// memory. Bands start at multiples of `rows` pixels.
  [[nodiscard]] std::vector<Rect> bands(const TileNeeds& needs, Size size, int rows) const;

  [[nodiscard]] TileWork work() const { return factory_.work(); }

 private:
  /// A layer's tiles, and their entries where the cache has them.
  struct Wanted {
    const TileNeeds::Layer* layer;

    std::vector<TileCache::Entry*> entries;
  };

  /// The tiles of a claim, and the memory that it needs.
  struct Reservation {
    std::vector<Wanted> layers;
    bool coloured = true;
    std::size_t bytes = 0;  ///< The size of the tile parts that do not exist yet.
    std::unordered_set<TileKey, TileKeyHash> missing;
  };

  Reservation reservation_for(const TileNeeds& needs, const Lookahead& lookahead);
  /// Makes a colouring the current one. The one before keeps its serial number, for the other side of a dissolve.
  void adopt(const TileColouring& colouring);
  void add_samples(const Grid& grid, const TileKey& key, Reservation& reservation);
  [[nodiscard]] bool is_current(const Tile& tile, const TileNeeds::Layer& layer) const;
  [[nodiscard]] std::size_t colouring_bytes(const Tile& tile, const TileNeeds::Layer& layer) const;
  void make_room(std::size_t bytes, const Lookahead& lookahead);

  /// Creates the reserved tiles' missing parts, without computing them, and gathers the tiles into a set.
  TileSet settle(const Reservation& reservation);
  TileCache::Entry& entry_for(const std::shared_ptr<const Grid>& grid, const TileKey& key);
  Tile coloured(const Tile& tile, const TileNeeds::Layer& layer);
  Tile as_ground(const Tile& tile, const TileNeeds::Layer& layer, const TileKey& key);
  SharedPart<ShadowTile> shadow_for(const std::shared_ptr<const GroundSpec>& ground, const TileKey& key);

  TileFactory factory_;
  TileCache cache_;
  std::size_t memory_;
  std::shared_ptr<const TileColouring> colouring_;  ///< The colouring that tiles are currently given.
  std::uint64_t material_serial_ = 0;  ///< Identifies `colouring_`. Each new colouring gets a higher number.
  std::shared_ptr<const TileColouring> colouring_before_;  ///< The previous `colouring_`.
  std::uint64_t serial_before_ = 0;                        ///< Identifies `colouring_before_`.
  /// The samples to be iterated on grids with a symmetry, which `settle` collects.
  std::vector<SharedPart<Samples>> new_sources_;
};

}  // namespace mandelreel
