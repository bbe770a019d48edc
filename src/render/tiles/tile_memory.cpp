#include "render/tiles/tile_memory.h"

#include <cassert>

namespace mandelreel {
namespace {

/// Bytes of padding between planes. Plane sizes are multiples of the processor cache's set stride, so without padding
/// the same sample of every plane would compete for one set.
constexpr std::size_t bytes_between_tiles = 128;

}  // namespace

TileMemory::Slab TileMemory::cut_slab(std::size_t bytes) {
  Slab slab{Buffer<std::byte>(huge_page, &pages_)};
  // Fault the page in before other threads can use it, or they would all wait for the fault.
  slab.page[0] = {};
  for (std::size_t i = huge_page / (bytes + bytes_between_tiles); i-- > 0;)
    slab.free.push_back(&slab.page[i * (bytes + bytes_between_tiles)]);
  return slab;
}

void* TileMemory::do_allocate(std::size_t bytes, [[maybe_unused]] std::size_t alignment) {
  assert(bytes % bytes_between_tiles == 0 && bytes < huge_page && alignment <= bytes_between_tiles);
  std::unique_lock lock(mutex_);
  std::set<Slab*>& open = with_room_[bytes];
  if (open.empty()) {
    lock.unlock();
    Slab fresh = cut_slab(bytes);
    const std::byte* start = fresh.page.data();
    lock.lock();
    open.insert(&slabs_.emplace(start, std::move(fresh)).first->second);
  }
  Slab& slab = **open.begin();
  std::byte* plane = slab.free.back();
  slab.free.pop_back();
  ++slab.used;
  if (slab.free.empty()) open.erase(open.begin());
  return plane;
}

void TileMemory::do_deallocate(void* plane, std::size_t bytes, std::size_t /*alignment*/) {
  const std::lock_guard lock(mutex_);
  const auto holder = std::prev(slabs_.upper_bound(static_cast<std::byte*>(plane)));
  Slab& slab = holder->second;
  slab.free.push_back(static_cast<std::byte*>(plane));
  if (--slab.used > 0) {
    with_room_[bytes].insert(&slab);
    return;
  }
  with_room_[bytes].erase(&slab);
  slabs_.erase(holder);
}

}  // namespace mandelreel
