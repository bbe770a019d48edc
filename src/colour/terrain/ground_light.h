#pragma once

#include "colour/shading/shaded_tile.h"
#include "colour/terrain/shadow_tile.h"

namespace mandelreel {

/// How the ground of one grid is lit.
struct GroundLighting {
  Shading flat;  ///< The outline, and what is left of the relief and gloss that a flat picture imitates.
  Complex sun;   ///< The unit vector towards it, along the grid's axes.
  double shadows = 0;
  double relief = 0;
  double gloss = 0;
};

/// The shadow tiles under a finer tile.
struct ShadowPatch {
  std::array<const ShadowTile*, 4> tiles{};  ///< Two rows of two. Null where it does not reach.
  Complex corner;                            ///< Where its first sample lies in the first of them.
  double spacing = 1;                        ///< Of its samples, in theirs.
};

/// A tile's depths and light, which hold while its colours change.
struct GroundLight {
  enum Value { depth, sun, sky, sheen, value_count };
  static constexpr std::size_t bytes = value_count * tile_area * sizeof(Half);
  /// Depths are stored in this many samples, so that any of them fits a half.
  static constexpr double depth_unit = 16;

  Buffer<Half> planes;

  /// `shadows` is null if there are none.
  GroundLight(const GroundLighting& lighting, const Samples& samples, const Plane<float>& depths,
              const ShadowPatch* shadows, std::pmr::memory_resource* memory);
};

/// A tile's lit colours, with the depth as the fourth value of each sample. The albedo is `TileFormat::compact`.
ShadedTile baked_ground(const AlbedoTile& albedo, const GroundLight& light, float headroom,
                        std::pmr::memory_resource* memory);

}  // namespace mandelreel
