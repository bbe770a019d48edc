#pragma once

#include <mutex>

#include "base/lru_cache.h"
#include "render/image/sprite.h"
#include "render/tiles/tile_needs.h"

namespace mandelreel {

/// Keeps the latest *sprite* (small picture to lay over a frame) of each image and *inset* (second view of a fractal)
/// that a film has shown recently. All the film's shots share one cache, so that memory does not grow with their
/// number. Thread-safe.
class SpriteCache {
 public:
  struct Slot {
    std::mutex mutex;  ///< Guards the other members.
    std::shared_ptr<const Sprite> sprite;
    TileNeeds tiles;  ///< For an inset: what the sprite was drawn from.
  };

  explicit SpriteCache(std::size_t capacity) : slots_(capacity) {}

  /// Finds a sprite's slot, or makes an empty one. `source` identifies what the sprite shows: an image, or an inset's
  /// shot plan.
  std::shared_ptr<Slot> slot(const void* source, Size size) {
    const std::lock_guard lock(mutex_);
    return slots_.find_or_make({source, size}, [] { return std::make_shared<Slot>(); });
  }

 private:
  std::mutex mutex_;  ///< Guards `slots_`.
  LruCache<std::pair<const void*, Size>, std::shared_ptr<Slot>> slots_;
};

}  // namespace mandelreel
