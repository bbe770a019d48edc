#pragma once

#include <span>
#include <unordered_map>

#include "render/grid.h"
#include "render/tile_supply.h"

namespace mandelreel {

/// Some tiles of one grid.
struct TileNeed {
  std::shared_ptr<const Grid> grid;
  std::vector<TileKey> keys;
};

std::size_t count_of(std::span<const TileNeed> needs);

/// Holds tiles, and gets missing ones from the disk or the kernels.
class TileStore {
 public:
  TileStore(References& references, DiskCache* disk) : references_(references), disk_(disk) {}

  [[nodiscard]] std::size_t size() const { return tiles_.size(); }
  [[nodiscard]] const Effort& effort() const { return effort_; }

  /// Null if it is not held.
  [[nodiscard]] Tile* find(const TileKey& key) const;

  /// The needed tiles that are not held, and the coarser ones that they would be made from.
  [[nodiscard]] std::vector<TileNeed> missing(std::span<const TileNeed> needs) const;

  /// Makes every needed tile present. If it is cancelled, the store is as it was.
  void fetch(std::span<const TileNeed> needs, Cancel cancel);

  /// Drops tiles until `count` are left: first those that `schedule` does not list, longest unused
  /// first, and then those that it lists latest. It keeps the first `kept` of the schedule regardless.
  void trim(std::size_t count, std::span<const TileKey> schedule, std::size_t kept);

 private:
  struct Task;
  using Tiles = std::unordered_map<TileKey, TileSupply::Loan, TileKeyHash>;

  void load(std::vector<Task>& tasks, Cancel cancel);
  void compute(std::vector<Task>& tasks, const Tiles& fresh, Cancel cancel);

  References& references_;
  DiskCache* disk_;
  TileSupply supply_;
  Tiles tiles_;
  std::uint64_t clock_ = 0;
  Effort effort_;
};

/// The tile of the parent grid that holds a tile's even samples.
TileKey parent_key(const Grid& grid, const TileKey& key);

}  // namespace mandelreel
