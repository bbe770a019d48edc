#pragma once

#include "colour/shading/albedo_tile.h"
#include "render/tiles/ground_spec.h"

namespace mandelreel {

/// How a frame's tiles are coloured.
struct TileColouring {
  Material material;
  TileFormat tile_format{};
  std::shared_ptr<const Lazy<IndexedPalette>> table;  ///< For `TileFormat::indexed`.

  /// Whether a grid's tiles are baked. Those of a grid made for one picture would be read only once.
  [[nodiscard]] bool bakes(const Grid& grid) const { return tile_format == TileFormat::compact && !grid.extent; }
  /// The part of it that is stored in tiles. Tiles are coloured again only when this changes.
  [[nodiscard]] TileColouring stored() const {
    return {tile_format == TileFormat::indexed ? material.without_palette() : material, tile_format};
  }
  friend bool operator==(const TileColouring&, const TileColouring&) = default;
};

/// The tiles that some pixels are drawn from.
struct TileNeeds {
  struct Layer {
    std::shared_ptr<const Grid> grid;
    std::array<Shading, 2> shadings;
    std::vector<TileKey> keys;  ///< Row by row, each once.
    /// Null unless its tiles are lit as terrain, in place of the shadings.
    std::shared_ptr<const GroundSpec> ground{};
    bool casts_only = false;  ///< Its tiles are not drawn, but cast the shadows of a later layer.

    [[nodiscard]] std::uint64_t ground_id() const { return ground ? ground->id : 0; }
  };
  std::vector<Layer> layers;
  std::optional<TileColouring> colouring;  ///< Nothing if only the samples are wanted.

  /// Whether both have the same grids, coloured and shaded alike, so that one set of tiles can serve both.
  [[nodiscard]] bool can_merge(const TileNeeds& other) const;
  void merge(const TileNeeds& other);
};

}  // namespace mandelreel
