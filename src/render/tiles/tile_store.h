#pragma once

#include <unordered_set>

#include "render/tiles/mosaic.h"
#include "render/tiles/tile_maker.h"
#include "render/tiles/tile_shelf.h"

namespace mandelreel {

/// Hands out the tiles under each shot, so that each is iterated once, painted once for each paint
/// and shaded once for each shading. It only does the bookkeeping, on one thread at a time; a
/// `Mosaic` does the work, and must not outlive the store.
class TileStore {
 public:
  TileStore(References& references, DiskCache* disk, std::size_t memory, Cancel cancel)
      : maker_(references, disk, cancel), memory_(memory) {}

  /// The tiles under shots that `share_tiles`, unless they would not fit beside the mosaics that still exist.
  std::optional<Mosaic> try_claim(std::span<const Shot> shots, const Future& future);
  /// The tiles under some rows of a shot, whatever they take.
  Mosaic claim(const Shot& shot, const Rect& band, const Future& future = {});
  /// The same with no colours.
  Mosaic claim_samples(const Shot& shot, const Rect& band);

  /// Cuts a shot, from the top, into bands of a multiple of `rows` whose tiles fit.
  [[nodiscard]] std::vector<Rect> bands(const Shot& shot, int rows) const;

  [[nodiscard]] TileWork work() const { return maker_.work(); }

 private:
  /// A layer's tiles, and their entries where the shelf has them.
  struct Wanted {
    const Layer* layer;
    std::vector<TileKey> keys;
    std::vector<TileShelf::Entry*> entries;
  };

  /// What a claim takes.
  struct Bill {
    std::vector<Wanted> layers;
    bool coloured = true;
    std::size_t bytes = 0;  ///< That are not yet there.
    std::unordered_set<TileKey, TileKeyHash> missing;
  };

  Bill bill_for(std::span<const Shot> shots, const Rect& band, bool coloured, const Future& future);
  void adopt(const Finish& finish);
  void add_samples(const Grid& grid, const TileKey& key, Bill& bill);
  [[nodiscard]] bool is_current(const Tile& tile, const Layer& layer) const;
  [[nodiscard]] std::size_t colouring_bytes(const Tile& tile, const Layer& layer) const;
  void make_room(std::size_t bytes, const Future& future);

  Mosaic settle(const Bill& bill);
  TileShelf::Entry& entry_for(const std::shared_ptr<const Grid>& grid, const TileKey& key);
  Tile coloured(const Tile& tile, const Layer& layer);

  TileMaker maker_;
  TileShelf shelf_;
  std::size_t memory_;
  std::shared_ptr<const Finish> finish_;  ///< What tiles are being painted with,
  std::uint64_t paint_serial_ = 0;        ///< and how often that has changed.
};

}  // namespace mandelreel
