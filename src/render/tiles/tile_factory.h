#pragma once

#include "render/tiles/tile.h"
#include "render/tiles/tile_needs.h"
#include "render/tiles/turned_tiles.h"

namespace mandelreel {

/// What has been computed.
struct TileWork {
  Effort effort;
  double iterating_seconds = 0;      ///< Of processor time.
  std::uint64_t coloured_tiles = 0;  ///< Tiles, each time.
  std::uint64_t shaded = 0;
};

/// Creates the lazily computed parts of tiles, and counts the work that they take. The parts must not outlive it.
class TileFactory {
 public:
  TileFactory(ReferenceCache& references, DiskCache* disk, Cancel cancel)
      : references_(references), disk_(disk), cancel_(cancel) {}

  /// Those of the grid, and any more that the cache keeps.
  [[nodiscard]] Channels channels_of(const Grid& grid) const {
    return disk_ != nullptr ? grid.channels | basic_channels : grid.channels;
  }

  /// From the disk or the kernels. `parent` is the tile of the coarser grid, if there is one. The
  /// grid's reference is built here if need be.
  SharedPart<Samples> samples(const std::shared_ptr<const Grid>& grid, const TileKey& key, SharedPart<Samples> parent);
  SharedPart<Samples> turned(const Grid& grid, TileTurn turn, std::vector<SharedPart<Samples>> sources);
  SharedPart<AlbedoTile> albedo(SharedPart<Samples> samples, std::shared_ptr<const TileColouring> colouring,
                                const Grid& grid);
  SharedPart<LightMap> light_map(SharedPart<Samples> samples, const Shading& shading);
  SharedPart<ShadedTile> baked(SharedPart<Samples> samples, SharedPart<AlbedoTile> albedo,
                               const std::array<Shading, 2>& shadings);

  /// `casters` are the samples of `ground.casters_of(key)`.
  SharedPart<ShadowTile> shadow(std::shared_ptr<const GroundSpec> ground, const TileKey& key,
                                std::vector<SharedPart<Samples>> casters);
  /// `shadows` are those of `ground.patch_under(key)`.
  SharedPart<GroundLight> ground_light(std::shared_ptr<const GroundSpec> ground, const TileKey& key,
                                       SharedPart<Samples> samples, std::array<SharedPart<ShadowTile>, 4> shadows);
  SharedPart<ShadedTile> ground(SharedPart<AlbedoTile> albedo, SharedPart<GroundLight> light, float headroom);

  /// Of all parts that exist.
  [[nodiscard]] std::size_t bytes() const { return memory_.charged(); }
  [[nodiscard]] TileWork work() const;

 private:
  /// From the disk, where a tile that holds more channels serves too.
  bool load(const Grid& grid, const TileKey& key, Samples& samples);
  std::uint64_t id_with(const Grid& grid, Channels channels);
  Samples compute(const Grid& grid, const Reference* reference, const TileKey& key, const TilePart<Samples>* parent);

  ReferenceCache& references_;
  DiskCache* disk_;
  Cancel cancel_;
  TileMemory memory_;
  mutable std::mutex counting_;
  TileWork work_;
  std::mutex naming_;
  std::map<std::pair<std::uint64_t, std::uint32_t>, std::uint64_t> other_ids_;
};

}  // namespace mandelreel
