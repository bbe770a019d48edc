#pragma once

#include "colour/shade.h"
#include "render/plan.h"
#include "render/tile_store.h"

namespace mandelreel {

/// Pictures are made in blocks small enough for their samples to stay in the processor's cache.
/// Blocks always lie at multiples of this size, so a pixel does not depend on how the work is cut.
constexpr Size block_size{64, 32};

/// A block's pixels in linear light, with room for vectors to read past the last.
using Block = std::array<Rgba, static_cast<std::size_t>(block_size.width) * block_size.height + 4>;

/// Shades, filters and blends the shot's layers for one block of a picture. Its tiles must be
/// in the store, and painted.
void compose(const Shot& shot, Size picture, const TileStore& tiles, const Rect& rect, Block& block);

}  // namespace mandelreel
