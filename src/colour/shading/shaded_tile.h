#pragma once

#include "colour/shading/albedo_tile.h"
#include "colour/shading/light_map.h"

namespace mandelreel {

/// The bits of a half-float (16 bits), which holds a colour to within a twentieth of an 8-bit level.
enum class Half : std::uint16_t {};

/// A square tile of samples with its albedo and two *light maps* (its shading at an earlier and a later time) baked
/// together, so that the frames between those times only have to filter it. A sample is four half-floats: linear red,
/// green and blue midway between the light maps, and how much their sum grows from the earlier light map to the later.
/// All four values can be filtered linearly.
struct ShadedTile {
  static constexpr std::size_t bytes = 4 * tile_area * sizeof(Half);

  Buffer<Half> values;

  /// Leaves the values uninitialised.
  explicit ShadedTile(std::pmr::memory_resource* memory) : values(4 * tile_area, memory) {}
  /// `albedo` must be in `TileFormat::compact`. `headroom` is the light maps' `Shading::headroom`.
  ShadedTile(const AlbedoTile& albedo, const LightMap& earlier, const LightMap& later, float headroom,
             std::pmr::memory_resource* memory);
};

}  // namespace mandelreel
