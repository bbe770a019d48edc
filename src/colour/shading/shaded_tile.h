#pragma once

#include "colour/shading/albedo_tile.h"
#include "colour/shading/light_map.h"

namespace mandelreel {

/// The bits of a 16-bit float, which is within a twentieth of an 8-bit level.
enum class Half : std::uint16_t {};

/// A tile with its albedo and two light maps baked together, so that a frame only has to filter it.
/// A sample is four halves: red, green and blue midway between the light maps, and how much their sum
/// grows from the first light map to the second. All four can be averaged.
struct ShadedTile {
  static constexpr std::size_t bytes = 4 * tile_area * sizeof(Half);

  Buffer<Half> values;

  /// With any values.
  explicit ShadedTile(std::pmr::memory_resource* memory) : values(4 * tile_area, memory) {}
  /// The albedo is `TileFormat::compact`.
  ShadedTile(const AlbedoTile& albedo, const LightMap& earlier, const LightMap& later, float headroom,
             std::pmr::memory_resource* memory);
};

}  // namespace mandelreel
