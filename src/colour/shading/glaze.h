#pragma once

#include "colour/shading/pigment.h"
#include "colour/shading/shade.h"

namespace mandelreel {

/// The bits of a 16-bit float, which is within a twentieth of an 8-bit level.
enum class Half : std::uint16_t {};

/// A tile with its pigment and two shades baked together, so that a frame only has to filter it.
/// A sample is four halves: red, green and blue midway between the shades, and how much their sum
/// grows from the first shade to the second. All four can be averaged.
struct Glaze {
  static constexpr std::size_t bytes = 4 * tile_area * sizeof(Half);

  Buffer<Half> values;

  /// The pigment is `Keeping::compact`.
  Glaze(const Pigment& pigment, const Shade& earlier, const Shade& later, float headroom,
        std::pmr::memory_resource* memory);
};

}  // namespace mandelreel
