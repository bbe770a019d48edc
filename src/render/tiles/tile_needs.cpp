#include "render/tiles/tile_needs.h"

namespace mandelreel {

bool TileNeeds::can_merge(const TileNeeds& other) const {
  const auto alike = [](const Layer& a, const Layer& b) {
    return a.grid->id == b.grid->id && a.shadings == b.shadings && a.ground_id() == b.ground_id() &&
           a.casts_only == b.casts_only;
  };
  return colouring && other.colouring && std::ranges::equal(layers, other.layers, alike) &&
         colouring->stored() == other.colouring->stored();
}

void TileNeeds::merge(const TileNeeds& other) {
  for (std::size_t i = 0; i < layers.size(); ++i) {
    std::vector<TileKey> both;
    std::ranges::set_union(layers[i].keys, other.layers[i].keys, std::back_inserter(both), row_by_row);
    layers[i].keys = std::move(both);
  }
}

}  // namespace mandelreel
