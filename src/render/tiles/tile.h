#pragma once

#include "base/lazy.h"
#include "colour/shading/lit_samples.h"
#include "colour/terrain/ground_light.h"
#include "render/tiles/tile_memory.h"

namespace mandelreel {

/// A lazily computed part of a tile, such as its samples or albedo. Its bytes count against the memory budget at once.
template <class T>
class TilePart {
 public:
  TilePart(TileMemory& memory, std::size_t bytes, std::function<T()> make)
      : charge_(memory, bytes), value_(std::move(make)) {}

  [[nodiscard]] const T& get() const { return value_.get(); }
  [[nodiscard]] std::size_t bytes() const { return charge_.bytes(); }

 private:
  TileMemory::Charge charge_;
  Lazy<T> value_;
};

template <class T>
using SharedPart = std::shared_ptr<const TilePart<T>>;

/// A *tile*, 64×64 samples of a grid, with its colours and shading as some consecutive frames need them. A tile is
/// immutable: when the colouring changes, a new tile takes over the parts that are still valid, and frames in flight
/// keep the old one.
struct Tile {
  /// A shading, and the light that it gives each sample.
  struct Lit {
    Shading shading;
    SharedPart<LightMap> light_map;  ///< Null if the shading is flat or the tile is baked.
  };

  SharedPart<Samples> samples;
  SharedPart<AlbedoTile> albedo;      ///< Null if only the samples are needed.
  std::uint64_t material_serial = 0;  ///< Which of the store's materials the albedo was made with.
  std::array<Lit, 2> lit;             ///< The two shadings that a frame mixes, the earlier first.
  SharedPart<ShadedTile> baked;  ///< The albedo and both shadings combined into four half-floats a sample. May be null.

  // Terrain parts, each with the id of the spec that it was made for. If `ground_light` is set, `baked` is lit ground.
  SharedPart<GroundLight> ground_light;
  std::uint64_t ground_id = 0;
  SharedPart<ShadowTile> shadow;
  std::uint64_t shadow_id = 0;

  /// A view for drawing from. Computes any parts that have not been computed yet.
  [[nodiscard]] TileView tile_view() const {
    if (baked) return TileView(baked->get());
    const auto light_map = [&](std::size_t i) -> const LightMap& {
      return lit[i].light_map ? lit[i].light_map->get() : LightMap::none();
    };
    return {albedo->get(), light_map(0), light_map(1)};
  }

  [[nodiscard]] std::size_t bytes() const {
    const auto of = [](const auto& part) { return part ? part->bytes() : 0; };
    return of(samples) + of(albedo) + of(baked) + of(ground_light) + of(shadow) + of(lit[0].light_map) +
           (lit[1].light_map == lit[0].light_map ? 0 : of(lit[1].light_map));
  }
};

/// The most bytes that a coloured tile takes.
inline std::size_t tile_bytes(Channels channels, TileFormat tile_format) {
  return Samples::bytes(channels) + albedo_bytes(tile_format) + std::max(2 * LightMap::bytes, ShadedTile::bytes);
}

}  // namespace mandelreel
