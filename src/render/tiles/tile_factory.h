#pragma once

#include "render/tiles/tile.h"
#include "render/tiles/tile_needs.h"
#include "render/tiles/turned_tiles.h"

namespace mandelreel {

/// Totals of the work done on tiles.
struct TileWork {
  Effort effort;
  double iterating_seconds = 0;      ///< Processor time spent iterating.
  std::uint64_t coloured_tiles = 0;  ///< A tile counts again each time that it is coloured.
  std::uint64_t shaded = 0;          ///< The number of times that a tile was shaded.
};

/// Creates the lazily computed parts of tiles (samples, colours, lighting) for a `TileStore`, and counts the work that
/// they take. The factory must outlive the parts.
class TileFactory {
 public:
  TileFactory(ReferenceCache& references, DiskCache* disk, Cancel cancel)
      : references_(references), disk_(disk), cancel_(cancel) {}

  /// The channels (kinds of per-sample data) that a grid's tiles hold: the grid's own, and the `basic_channels` if
  /// there is a disk cache.
  [[nodiscard]] Channels channels_of(const Grid& grid) const {
    return disk_ != nullptr ? grid.channels | basic_channels : grid.channels;
  }

  /// A tile's samples, loaded from the disk cache or else iterated. `parent` is the tile of the coarser grid, if there
  /// is one. This call builds the grid's reference orbit if necessary.
  SharedPart<Samples> samples(const std::shared_ptr<const Grid>& grid, const TileKey& key, SharedPart<Samples> parent);
  /// A tile's samples, made by rotating those of `turn.sources` about the grid's centre of symmetry.
  SharedPart<Samples> turned(const Grid& grid, TileTurn turn, std::vector<SharedPart<Samples>> sources);
  SharedPart<AlbedoTile> albedo(SharedPart<Samples> samples, std::shared_ptr<const TileColouring> colouring,
                                const Grid& grid);
  SharedPart<LightMap> light_map(SharedPart<Samples> samples, const Shading& shading);
  /// A tile's albedo and two shadings, combined into four half-floats a sample.
  SharedPart<ShadedTile> baked(SharedPart<Samples> samples, SharedPart<AlbedoTile> albedo,
                               const std::array<Shading, 2>& shadings);

  /// The shadows on a tile of terrain. `casters` are the samples of `ground.casters_of(key)`.
  SharedPart<ShadowTile> shadow(std::shared_ptr<const GroundSpec> ground, const TileKey& key,
                                std::vector<SharedPart<Samples>> casters);
  /// A terrain tile's depths and lighting. `shadows` are the shadow tiles that `ground.patch_under(key)` names.
  SharedPart<GroundLight> ground_light(std::shared_ptr<const GroundSpec> ground, const TileKey& key,
                                       SharedPart<Samples> samples, std::array<SharedPart<ShadowTile>, 4> shadows);
  /// A terrain tile's albedo and light, combined into four half-floats a sample.
  SharedPart<ShadedTile> ground(SharedPart<AlbedoTile> albedo, SharedPart<GroundLight> light, float headroom);

  /// The bytes of all parts that exist, whether or not they have been computed yet.
  [[nodiscard]] std::size_t bytes() const { return memory_.charged(); }
  [[nodiscard]] TileWork work() const;

 private:
  /// Loads a tile from the disk cache, and returns false on a miss. A cached tile with extra channels is a hit.
  bool load(const Grid& grid, const TileKey& key, Samples& samples);
  /// The id that `grid` would have with these channels.
  std::uint64_t id_with(const Grid& grid, Channels channels);
  Samples compute(const Grid& grid, const Reference* reference, const TileKey& key, const TilePart<Samples>* parent);

  ReferenceCache& references_;
  DiskCache* disk_;
  Cancel cancel_;
  TileMemory memory_;
  mutable std::mutex counting_;  ///< Guards `work_`.
  TileWork work_;
  std::mutex naming_;  ///< Guards `other_ids_`.
  /// Memoises `id_with`, by grid id and channel bits.
  std::map<std::pair<std::uint64_t, std::uint32_t>, std::uint64_t> other_ids_;
};

}  // namespace mandelreel
