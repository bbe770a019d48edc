#pragma once

#include "base/numeric/complex.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// Outline, relief and gloss, as one grid sees them at one moment. Sizes are shares of the picture's short
/// side, so every grid and every picture size shades a point alike.
struct Shading {
  float outline = 0;
  float relief = 0;
  float gloss = 0;
  Complex light;       ///< The unit vector towards the light, along the grid's axes.
  float sample = 0;    ///< The size of a sample.
  float pixel = 0;     ///< The size of an output pixel.
  float headroom = 0;  ///< How far above white a full glint goes, in whites.

  [[nodiscard]] bool flat() const { return outline == 0 && relief == 0 && gloss == 0; }

  friend bool operator==(const Shading&, const Shading&) = default;
};

constexpr Channels shading_needs(double outline, double relief, double gloss) {
  return relief > 0 || gloss > 0 ? Channel::distance | Channel::slope
         : outline > 0           ? Channels(Channel::distance)
                                 : Channels();
}

/// What a shading does to each sample of a tile: its colour becomes colour × gain + sheen. A word
/// holds the gain in its upper half and the sheen in its lower.
struct LightMap {
  static constexpr float gain_unit = 0x1p-14F;
  static constexpr float sheen_unit = 0x1p-16F;
  static constexpr std::size_t bytes = tile_area * sizeof(std::uint32_t);

  Buffer<std::uint32_t> words;

  LightMap(const Shading& shading, const Samples& samples,
           std::pmr::memory_resource* memory = std::pmr::new_delete_resource());

  /// The light map that changes nothing.
  static const LightMap& none();
};

}  // namespace mandelreel
