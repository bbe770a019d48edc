#pragma once

#include "fractal/buddhabrot/density.h"
#include "render/plan/frame_spec.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// Draws single pictures, by the same steps as a film's frames. A still's tiles are used once, so it
/// is made in strips from the top, and its size does not matter to the memory.
class FrameRenderer {
 public:
  FrameRenderer(ReferenceCache& references, Cancel cancel, std::size_t tile_memory = usual_tile_memory)
      : references_(references), tiles_(references, nullptr, tile_memory, cancel), cancel_(cancel) {}

  /// The frame has no motion blur.
  void strips(const FrameSpec& spec, int bits, const std::function<void(Picture)>& take);
  /// In 8 bits.
  Picture picture(const FrameSpec& spec);

  /// The smooth counts of a frame with one sample a pixel, a row at a time from the top. A sphere's formula must be
  /// one that `is_stepped`. For the Buddhabrot they are three densities a pixel.
  void counts(const FrameSpec& spec, const std::function<void(std::span<const double>)>& take);

  [[nodiscard]] TileWork work() const { return tiles_.work(); }

 private:
  /// Enough to keep the threads busy.
  static constexpr std::size_t usual_tile_memory = std::size_t{128} << 20;

  void sphere_counts(const FrameSpec& spec, const std::function<void(std::span<const double>)>& take);

  ReferenceCache& references_;
  TileStore tiles_;
  DensityCache densities_;
  Cancel cancel_;
};

}  // namespace mandelreel
