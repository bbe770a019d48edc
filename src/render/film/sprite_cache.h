#pragma once

#include <mutex>

#include "base/lru_cache.h"
#include "render/image/sprite.h"
#include "render/tiles/tile_needs.h"

namespace mandelreel {

/// The latest sprite of each image and inset that a film has shown lately. All its shots share one, so that memory does
/// not grow with their number. Threads may share it.
class SpriteCache {
 public:
  struct Slot {
    std::mutex mutex;  ///< For the rest.
    std::shared_ptr<const Sprite> sprite;
    TileNeeds tiles;  ///< For an inset: what the sprite was drawn from.
  };

  explicit SpriteCache(std::size_t capacity) : slots_(capacity) {}

  /// `source` stands for what the sprite shows: an image, or an inset's plan. The slot of a new one is empty.
  std::shared_ptr<Slot> slot(const void* source, Size size) {
    const std::lock_guard lock(mutex_);
    return slots_.find_or_make({source, size}, [] { return std::make_shared<Slot>(); });
  }

 private:
  std::mutex mutex_;
  LruCache<std::pair<const void*, Size>, std::shared_ptr<Slot>> slots_;
};

}  // namespace mandelreel
