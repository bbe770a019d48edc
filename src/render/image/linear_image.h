#pragma once

#include <array>
#include <functional>

#include "io/image/picture.h"

namespace mandelreel {

/// A rectangle of a picture in linear light, small enough to stay in the processor's cache from
/// its samples to its pixels. Blocks lie at multiples of their size, so that a pixel does not
/// depend on how the work is cut.
struct Block {
  static constexpr int width = 128;
  static constexpr int height = 32;
  /// The most floats in a SIMD vector. Vectors may run past a rectangle's edge, where values are finite but mean
  /// nothing.
  static constexpr int widest_vector = 16;

  Rect rect;
  alignas(64) std::array<float, 3 * width * height + widest_vector> values{};

  /// The row `y` pixels below the top of the block, in channel 0 (red), 1 (green) or 2 (blue).
  [[nodiscard]] float* row(int channel, int y) { return values.data() + (3 * y + channel) * width; }
  [[nodiscard]] const float* row(int channel, int y) const { return values.data() + (3 * y + channel) * width; }
};

/// Receives each block of a picture. A sink is called from many threads at once, may change the block, and must not use
/// `in_parallel`.
using BlockSink = std::function<void(Block&)>;

/// A picture in linear light, evaluated lazily: a function that draws each block of a region and passes it to a sink.
/// Nothing holds the whole picture unless it needs to.
using LinearImage = std::function<void(const Rect& region, const BlockSink&)>;

/// Calls `visit` with each block's part of a region, on all threads.
void for_each_block_rect(const Rect& region, const std::function<void(const Rect&)>& visit);

/// Calls `fill` for each block's part of a region, on all threads, with a scratch block whose `rect` is that part.
void for_each_block(const Rect& region, const BlockSink& fill);

}  // namespace mandelreel
