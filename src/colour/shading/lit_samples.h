#pragma once
// Pigment × shade: once for a `Glaze`, or in each frame that cannot use one.

#include <span>

#include "colour/shading/glaze.h"

namespace mandelreel {

/// Where a tile keeps what a frame reads: a glaze, or else the rest.
struct Coat {
  const Half* glaze = nullptr;
  const std::byte* pigment = nullptr;
  std::array<const std::uint32_t*, 2> shades{};  ///< At a moment before the frame, and one after.

  Coat() = default;
  explicit Coat(const Glaze& baked) : glaze(baked.values.data()) {}
  Coat(const Pigment& colours, const Shade& earlier, const Shade& later)
      : pigment(colours.bytes.data()), shades{earlier.words.data(), later.words.data()} {}

  [[nodiscard]] bool empty() const { return glaze == nullptr && pigment == nullptr; }
};

/// What changes from frame to frame.
struct Exposure {
  Keeping keeping{};
  float later_share = 0;  ///< Of the second shade.
  /// For `Keeping::places`: the table, and the turns to add.
  const QuickTable* table = nullptr;
  double offset = 0;
  bool in_cache = false;  ///< Whether the same samples have just been read, for the frame before.
  float headroom = 0;     ///< The shadings'.
};

/// Runs start and end at multiples of this many samples.
constexpr int run_alignment = 16;

/// Part of a row of a tile.
struct SampleRun {
  const Coat* coat;
  std::uint16_t y;
  std::uint16_t x;
  std::uint32_t count;
  std::size_t place;  ///< Where the first sample goes, in values.
};

/// Writes four floats a sample: red, green, blue and a spare.
void light_samples(const Exposure& exposure, std::span<const SampleRun> runs, float* out);

/// Copies the four halves of each sample of a glaze.
void copy_glaze(std::span<const SampleRun> runs, bool in_cache, Half* out);

}  // namespace mandelreel
