#pragma once

#include "colour/shading/albedo_tile.h"
#include "render/tiles/ground_spec.h"

namespace mandelreel {

/// How a frame's *tiles*, the squares of iterated samples that it is drawn from, are coloured.
struct TileColouring {
  Material material;
  TileFormat tile_format{};
  std::shared_ptr<const Lazy<IndexedPalette>> table;  ///< The palette look-up table, for `TileFormat::indexed` only.
  /// If set, `table` is one of counts, and indexed tiles store this map's positions in place of the material's.
  std::optional<ColourMap> index{};

  /// The turns to add to the position that an indexed tile stores.
  [[nodiscard]] double table_offset() const { return index ? 0 : material.base.offset; }
  /// Whether a grid's tiles are baked, which combines albedo and shading ahead of drawing. A grid made for one picture
  /// is not baked, since its tiles are read only once.
  [[nodiscard]] bool bakes(const Grid& grid) const { return tile_format == TileFormat::compact && !grid.extent; }
  /// The part of this colouring that is stored in tiles. Tiles are coloured again only when that part changes.
  [[nodiscard]] TileColouring stored() const {
    if (index) return {{{*index}}, tile_format};
    return {tile_format == TileFormat::indexed ? material.without_palette() : material, tile_format};
  }
  friend bool operator==(const TileColouring&, const TileColouring&) = default;
};

/// The tiles that some pixels are drawn from.
struct TileNeeds {
  /// The tiles needed from one grid, and how they are shaded.
  struct Layer {
    std::shared_ptr<const Grid> grid;
    std::array<Shading, 2> shadings;
    std::vector<TileKey> keys;  ///< Sorted row by row, with no duplicates.
    /// Null unless the layer's tiles are lit as terrain, in which case `shadings` is not used.
    std::shared_ptr<const GroundSpec> ground{};
    bool casts_only = false;  ///< Whether the tiles only cast the shadows of a later layer, and are not drawn.

    [[nodiscard]] std::uint64_t ground_id() const { return ground ? ground->id : 0; }
  };
  std::vector<Layer> layers;
  std::optional<TileColouring> colouring;  ///< Nothing if only the samples are wanted.

  /// Whether this and `other` have the same grids, coloured and shaded alike, so that one `TileSet` can serve both.
  [[nodiscard]] bool can_merge(const TileNeeds& other) const;
  void merge(const TileNeeds& other);
};

}  // namespace mandelreel
