#include "render/image/linear_image.h"

#include <cassert>
#include <memory>

#include "base/threads/parallel.h"

namespace mandelreel {

void for_each_block_rect(const Rect& region, const std::function<void(const Rect&)>& visit) {
  assert(region.x % Block::width == 0 && region.y % Block::height == 0);
  const int columns = (region.width + Block::width - 1) / Block::width;
  const int rows = (region.height + Block::height - 1) / Block::height;
  // Down the picture in narrow stripes, so that the samples which blocks share are still in the cache.
  constexpr int stripe = 2;
  in_parallel(static_cast<std::size_t>(columns) * rows, [&](std::size_t task) {
    const int first = static_cast<int>(task) / (stripe * rows) * stripe;
    const int i = static_cast<int>(task) - first * rows;
    const int across = std::min(stripe, columns - first);
    visit(intersection(region, {region.x + (first + i % across) * Block::width, region.y + i / across * Block::height,
                                Block::width, Block::height}));
  });
}

void for_each_block(const Rect& region, const BlockSink& fill) {
  for_each_block_rect(region, [&](const Rect& rect) {
    thread_local const auto block = std::make_unique<Block>();
    block->rect = rect;
    fill(*block);
  });
}

}  // namespace mandelreel
