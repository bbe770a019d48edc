#pragma once

#include <memory>
#include <vector>

#include "colour/paint.h"

namespace mandelreel {

struct Tile {
  Samples samples;
  Colours colours;
  std::uint64_t paint_serial = 0;  ///< Which paint `colours` holds; 0 for none.
  std::uint64_t last_use = 0;
};

inline std::size_t tile_bytes(Extras extras) {
  return sizeof(Tile) + tile_area * ((extras.whole_counts ? sizeof(double) : 0) + (extras.stripes ? sizeof(float) : 0));
}

/// Memory for tiles, in huge pages where the system has them, and used again when a tile is dropped.
/// Faulting in small pages would take as long as iterating a cheap tile does, and not in parallel.
class TileSupply {
 public:
  struct Return {
    TileSupply* to;
    void operator()(Tile* tile) const { to->spare_.push_back(tile); }
  };
  /// It must not outlive the supply.
  using Loan = std::unique_ptr<Tile, Return>;

  TileSupply();
  TileSupply(const TileSupply&) = delete;
  TileSupply& operator=(const TileSupply&) = delete;
  ~TileSupply();

  /// Makes this many ready, on all threads, since the system clears their memory first.
  void stock(std::size_t count);
  /// An unpainted tile from the stock, with any values in its samples.
  Loan lend();

 private:
  struct Slab;

  std::vector<std::unique_ptr<Slab>> slabs_;
  std::vector<Tile*> spare_;
};

}  // namespace mandelreel
