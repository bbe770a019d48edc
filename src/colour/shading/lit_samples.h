#pragma once
// Applies *light maps* (each sample's shading) to albedo (its unshaded colour). This is done once when a tile of
// samples is *baked* into a `ShadedTile`, or else in each frame.

#include <span>

#include "colour/shading/shaded_tile.h"

namespace mandelreel {

/// Pointers to what a frame reads of a tile: the baked colours, or else the albedo and two light maps.
struct TileView {
  const Half* baked = nullptr;
  const std::byte* albedo = nullptr;
  /// The light maps for a time before the frame, and for one after.
  std::array<const std::uint32_t*, 2> light_maps{};

  TileView() = default;
  explicit TileView(const ShadedTile& tile) : baked(tile.values.data()) {}
  TileView(const AlbedoTile& colours, const LightMap& earlier, const LightMap& later)
      : albedo(colours.bytes.data()), light_maps{earlier.words.data(), later.words.data()} {}

  [[nodiscard]] bool empty() const { return baked == nullptr && albedo == nullptr; }
};

/// The inputs to `light_samples` that change from frame to frame.
struct FrameShading {
  TileFormat tile_format{};
  float later_share = 0;  ///< The weight of the later light map, from 0 to 1.
  /// For `TileFormat::indexed`: the table that gives each palette position's colour.
  const IndexedPalette* table = nullptr;
  double offset = 0;      ///< For `TileFormat::indexed`: the turns of the palette to add to each position.
  bool in_cache = false;  ///< Whether the same samples have just been read, for the frame before.
  float headroom = 0;     ///< The `Shading::headroom` that the light maps were made with.
};

/// A `SampleRun` starts and ends at multiples of this many samples.
constexpr int run_alignment = 16;

/// `count` consecutive samples of row `y` of a tile, starting at column `x`.
struct SampleRun {
  const TileView* tile_view;
  std::uint16_t y;
  std::uint16_t x;
  std::uint32_t count;
  std::size_t place;  ///< The index in the output array, in floats or halves, at which the run's first sample goes.
};

/// Shades the runs' samples, and writes four floats for each: linear red, green and blue, and an unused value.
void light_samples(const FrameShading& frame_shading, std::span<const SampleRun> runs, float* out);

/// Copies the four half-floats of each sample of runs in `ShadedTile`s. `in_cache` turns prefetching off.
void copy_baked(std::span<const SampleRun> runs, bool in_cache, Half* out);

}  // namespace mandelreel
