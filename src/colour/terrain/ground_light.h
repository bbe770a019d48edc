#pragma once

#include "colour/shading/shaded_tile.h"
#include "colour/terrain/shadow_tile.h"

namespace mandelreel {

/// How the *terrain*, the fractal drawn as a height field, is lit, for one grid of samples.
struct GroundLighting {
  /// The two-dimensional shading that still applies: the outline, and the imitated relief and gloss, which fade out as
  /// the terrain rises.
  Shading flat;
  Complex sun;         ///< The unit vector towards the sun, along the grid's axes.
  double shadows = 0;  ///< The strength of cast shadows and ambient occlusion, from 0 to 1.
  double relief = 0;   ///< The scene's strength of slope shading. Higher values give more sunlight and less skylight.
  double gloss = 0;    ///< The strength of the sun's specular highlights. 0 is off.
  bool unlit = false;  ///< Whether the ground keeps its own colours, as a matte must.
};

/// The tiles of the coarse shadow grid that cover one tile of a finer grid.
struct ShadowPatch {
  std::array<const ShadowTile*, 4> tiles{};  ///< Two rows of two tiles. Null where the fine tile does not reach.
  Complex corner;      ///< The position of the fine tile's first sample within `tiles[0]`, in coarse samples.
  double spacing = 1;  ///< The spacing of the fine tile's samples, in coarse samples.
};

/// A terrain tile's depths and lighting, which stay valid while its colours change.
struct GroundLight {
  /// The planes: the depth below the set, the light from the sun and from the sky, and the sheen that is added after.
  enum Value { depth, sun, sky, sheen, value_count };
  static constexpr std::size_t bytes = value_count * tile_area * sizeof(Half);
  /// Depths are stored in units of this many sample spacings, so that they fit a half-float.
  static constexpr double depth_unit = 16;

  Buffer<Half> planes;  ///< A plane of `tile_area` half-floats for each `Value`, in order.

  /// `depths` are in sample spacings. `shadows` is null if the terrain casts no shadows.
  GroundLight(const GroundLighting& lighting, const Samples& samples, const Plane<float>& depths,
              const ShadowPatch* shadows, std::pmr::memory_resource* memory);
};

/// A tile's lit colours. The fourth value of each sample is its depth, in `GroundLight::depth_unit`s. `albedo` must be
/// in `TileFormat::compact`.
ShadedTile baked_ground(const AlbedoTile& albedo, const GroundLight& light, float headroom,
                        std::pmr::memory_resource* memory);

}  // namespace mandelreel
