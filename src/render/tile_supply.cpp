#include "render/tile_supply.h"

#include <sys/mman.h>

#include "base/parallel.h"

namespace mandelreel {

struct TileSupply::Slab {
  static constexpr std::size_t huge_page = std::size_t{2} << 20;

  static constexpr std::size_t capacity = 2 * huge_page / sizeof(Tile);

  std::array<Tile, capacity> tiles;

  static void* operator new(std::size_t) {
    void* memory = ::operator new (2 * huge_page, std::align_val_t{huge_page});
#ifdef MADV_HUGEPAGE
    madvise(memory, 2 * huge_page, MADV_HUGEPAGE);
#endif
    return memory;
  }

  static void operator delete(void* memory) { ::operator delete (memory, std::align_val_t{huge_page}); }
};

TileSupply::TileSupply() = default;
TileSupply::~TileSupply() = default;

void TileSupply::stock(std::size_t count) {
  std::vector<std::unique_ptr<Slab>> more((count - std::min(count, spare_.size()) + Slab::capacity - 1) /
                                          Slab::capacity);
  in_parallel(more.size(), [&](std::size_t i) { more[i] = std::make_unique_for_overwrite<Slab>(); });
  // So that returning a tile never allocates.
  spare_.reserve((slabs_.size() + more.size()) * Slab::capacity);
  for (std::unique_ptr<Slab>& slab : more) {
    for (Tile& tile : slabs_.emplace_back(std::move(slab))->tiles) spare_.push_back(&tile);
  }
}

TileSupply::Loan TileSupply::lend() {
  Loan tile(spare_.back(), {this});
  spare_.pop_back();
  tile->paint_serial = 0;
  return tile;
}

}  // namespace mandelreel
