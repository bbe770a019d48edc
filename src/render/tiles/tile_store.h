#pragma once

#include <unordered_set>

#include "render/tiles/tile_cache.h"
#include "render/tiles/tile_factory.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// Hands out the tiles under each frame, so that each is iterated once, coloured once for each material
/// and shaded once for each shading. It only does the bookkeeping, on one thread at a time; a
/// `TileSet` does the work, and must not outlive the store.
class TileStore {
 public:
  TileStore(ReferenceCache& references, DiskCache* disk, std::size_t memory, Cancel cancel)
      : factory_(references, disk, cancel), memory_(memory) {}

  /// The tiles, unless they would not fit beside the tile sets that still exist.
  std::optional<TileSet> try_claim(const TileNeeds& needs, const Lookahead& lookahead);
  /// The tiles, whatever memory they take.
  TileSet claim(const TileNeeds& needs, const Lookahead& lookahead = {});

  /// How many times over the memory would hold these tiles.
  [[nodiscard]] double room_for(const TileNeeds& needs) const;
  /// Cuts a picture that has these needs, from the top, into bands of a multiple of `rows` whose tiles fit.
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
    std::size_t bytes = 0;  ///< Of the parts that do not exist yet.
    std::unordered_set<TileKey, TileKeyHash> missing;
  };

  Reservation reservation_for(const TileNeeds& needs, const Lookahead& lookahead);
  void adopt(const TileColouring& colouring);
  void add_samples(const Grid& grid, const TileKey& key, Reservation& reservation);
  [[nodiscard]] bool is_current(const Tile& tile, const TileNeeds::Layer& layer) const;
  [[nodiscard]] std::size_t colouring_bytes(const Tile& tile, const TileNeeds::Layer& layer) const;
  void make_room(std::size_t bytes, const Lookahead& lookahead);

  TileSet settle(const Reservation& reservation);
  TileCache::Entry& entry_for(const std::shared_ptr<const Grid>& grid, const TileKey& key);
  Tile coloured(const Tile& tile, const TileNeeds::Layer& layer);
  Tile as_ground(const Tile& tile, const TileNeeds::Layer& layer, const TileKey& key);
  SharedPart<ShadowTile> shadow_for(const std::shared_ptr<const GroundSpec>& ground, const TileKey& key);

  TileFactory factory_;
  TileCache cache_;
  std::size_t memory_;
  std::shared_ptr<const TileColouring> colouring_;  ///< What tiles are being coloured with,
  std::uint64_t material_serial_ = 0;               ///< and how often that has changed.
  std::shared_ptr<const TileColouring> colouring_before_;
  std::uint64_t serial_before_ = 0;
  std::vector<SharedPart<Samples>> new_sources_;  ///< While settling: what has to be iterated on grids with a symmetry.
};

}  // namespace mandelreel
