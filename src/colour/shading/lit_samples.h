#pragma once
// Albedo × light map: once for a `ShadedTile`, or in each frame that cannot use one.

#include <span>

#include "colour/shading/shaded_tile.h"

namespace mandelreel {

/// Pointers to what a frame reads of a tile: the baked colours, or else the albedo and two light maps.
struct TileView {
  const Half* baked = nullptr;
  const std::byte* albedo = nullptr;
  std::array<const std::uint32_t*, 2> light_maps{};  ///< At a moment before the frame, and one after.

  TileView() = default;
  explicit TileView(const ShadedTile& tile) : baked(tile.values.data()) {}
  TileView(const AlbedoTile& colours, const LightMap& earlier, const LightMap& later)
      : albedo(colours.bytes.data()), light_maps{earlier.words.data(), later.words.data()} {}

  [[nodiscard]] bool empty() const { return baked == nullptr && albedo == nullptr; }
};

/// What changes from frame to frame.
struct FrameShading {
  TileFormat tile_format{};
  float later_share = 0;  ///< Of the second light map.
  /// For `TileFormat::indexed`: the table, and the turns to add.
  const IndexedPalette* table = nullptr;
  double offset = 0;
  bool in_cache = false;  ///< Whether the same samples have just been read, for the frame before.
  float headroom = 0;     ///< The shadings'.
};

/// Runs start and end at multiples of this many samples.
constexpr int run_alignment = 16;

/// Part of a row of a tile.
struct SampleRun {
  const TileView* tile_view;
  std::uint16_t y;
  std::uint16_t x;
  std::uint32_t count;
  std::size_t place;  ///< Where the first sample goes, in values.
};

/// Writes four floats a sample: red, green, blue and a spare.
void light_samples(const FrameShading& frame_shading, std::span<const SampleRun> runs, float* out);

/// Copies the four halves of each sample of a baked tile.
void copy_baked(std::span<const SampleRun> runs, bool in_cache, Half* out);

}  // namespace mandelreel
