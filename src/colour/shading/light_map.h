#pragma once

#include "base/numeric/complex.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// The parameters of outline, relief and gloss, for one grid of samples at one moment. Sizes are shares of the
/// picture's short side, so every grid and every picture size shades a point alike.
struct Shading {
  float outline = 0;   ///< The strength of the dark line along the set's boundary. 0 is off.
  float relief = 0;    ///< The strength of the slope shading. 0 is off.
  float gloss = 0;     ///< The strength of the specular highlights. 0 is off.
  Complex light;       ///< The unit vector towards the light, along the grid's axes.
  float sample = 0;    ///< The spacing of the samples, as a share of the short side.
  float pixel = 0;     ///< The size of an output pixel, as a share of the short side.
  float headroom = 0;  ///< For HDR: how far above white a full highlight goes, in multiples of white.

  [[nodiscard]] bool flat() const { return outline == 0 && relief == 0 && gloss == 0; }

  friend bool operator==(const Shading&, const Shading&) = default;
};

/// The kinds of per-sample data that shading with these strengths reads.
constexpr Channels shading_needs(double outline, double relief, double gloss) {
  return relief > 0 || gloss > 0 ? Channel::distance | Channel::slope
         : outline > 0           ? Channels(Channel::distance)
                                 : Channels();
}

/// What a `Shading` does to each sample of a tile: the colour becomes colour × gain + sheen. Each sample has a 32-bit
/// word, with the gain in the upper half and the sheen in the lower, as multiples of `gain_unit` and `sheen_unit`.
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
