#include "render/tiles/tile_cache.h"

#include "base/threads/parallel.h"

namespace mandelreel {
namespace {

constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

}  // namespace

TileCache::Entry* TileCache::use(const TileKey& key) {
  const auto found = entries_.find(key);
  if (found == entries_.end()) return nullptr;
  found->second.last_use = round_;
  return &found->second;
}

TileCache::Entry& TileCache::add(const TileKey& key, std::shared_ptr<const Tile> tile) {
  Entry& entry = entries_[key];
  bytes_ += tile->bytes();
  entry.tile = std::move(tile);
  entry.last_use = round_;
  return entry;
}

void TileCache::replace(Entry& entry, std::shared_ptr<const Tile> tile) {
  bytes_ = bytes_ - entry.tile->bytes() + tile->bytes();
  entry.tile = std::move(tile);
}

void TileCache::find_next_uses(const Lookahead& lookahead) {
  for (auto& [key, entry] : entries_) entry.next_use.store(never, std::memory_order_relaxed);
  // Look at each of the next few frames, and at later ones ever more sparsely.
  std::vector<std::int64_t> looks;
  for (std::int64_t ahead = 0; ahead < lookahead.frames; ahead += 1 + ahead / 3) looks.push_back(ahead);
  in_parallel(looks.size(), [&](std::size_t i) {
    const TileNeeds needs = lookahead.tiles(looks[i]);
    for (const TileNeeds::Layer& layer : needs.layers) {
      for (const TileKey& key : layer.keys) {
        const auto found = entries_.find(key);
        if (found == entries_.end()) continue;
        std::atomic<std::int64_t>& next_use = found->second.next_use;
        for (std::int64_t seen = next_use; looks[i] < seen && !next_use.compare_exchange_weak(seen, looks[i]);) {
        }
      }
    }
  });
}

void TileCache::trim(std::size_t wanted, std::size_t allowed, const Lookahead& lookahead) {
  find_next_uses(lookahead);
  struct Candidate {
    std::pair<std::int64_t, std::uint64_t> waits;  ///< Frames until the tile's next use, and rounds since its last.
    TileKey key;
  };
  std::vector<Candidate> candidates;
  for (const auto& [key, entry] : entries_) {
    if (entry.last_use != round_) candidates.push_back({{entry.next_use, round_ - entry.last_use}, key});
  }
  std::ranges::sort(candidates, std::greater(), &Candidate::waits);
  for (const auto& [waits, key] : candidates) {
    if (bytes_ <= (waits.first == never ? wanted : allowed)) break;
    bytes_ -= entries_.extract(key).mapped().tile->bytes();
  }
}

}  // namespace mandelreel
