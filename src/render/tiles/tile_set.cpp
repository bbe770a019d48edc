#include "render/tiles/tile_set.h"

#include "base/threads/parallel.h"

namespace mandelreel {

void TileSet::add_layer(std::span<const TileKey> keys) {
  LayerTiles& layer = layers_.emplace_back();
  if (keys.empty()) return;
  const auto [west, east] = std::ranges::minmax(keys, {}, &TileKey::x);
  const auto [first, last] = std::ranges::minmax(keys, {}, &TileKey::y);
  layer.bounds = {west.x, first.y, east.x - west.x + 1, last.y - first.y + 1};
  layer.tiles.resize(static_cast<std::size_t>(layer.bounds.columns * layer.bounds.rows));
}

void TileSet::add(const TileKey& key, const std::shared_ptr<const Tile>& tile, State state) {
  LayerTiles& layer = layers_.back();
  layer.tiles[layer.bounds.index(key.x, key.y)] = tile;
  if (state != State::ready) (state == State::fresh ? fresh_ : stale_).push_back(tile.get());
}

void TileSet::compute(Cancel cancel) const {
  in_parallel(sources_.size(), [&](std::size_t i) {
    cancel.check();
    static_cast<void>(sources_[i]->get());
  });
  in_parallel(fresh_.size(), [&](std::size_t i) {
    cancel.check();
    const Tile& tile = *fresh_[i];
    tile.albedo ? static_cast<void>(tile.tile_view()) : static_cast<void>(tile.samples->get());
  });
}

const Samples& TileSet::samples(std::size_t layer, std::int64_t x, std::int64_t y) const {
  return layers_[layer].tiles[layers_[layer].bounds.index(x, y)]->samples->get();
}

std::vector<TileViews> TileSet::tile_views() const {
  in_parallel(stale_.size(), [&](std::size_t i) { static_cast<void>(stale_[i]->tile_view()); });
  constexpr std::size_t tiles_per_task = 256;
  std::vector<TileViews> all;
  for (const LayerTiles& layer : layers_) {
    const auto& tiles = layer.tiles;
    std::vector<TileView>& tile_views =
        all.emplace_back(TileViews{layer.bounds, std::vector<TileView>(tiles.size())}).tile_views;
    in_parallel((tiles.size() + tiles_per_task - 1) / tiles_per_task, [&](std::size_t task) {
      for (std::size_t i = task * tiles_per_task; i < std::min(tiles.size(), (task + 1) * tiles_per_task); ++i) {
        if (tiles[i]) tile_views[i] = tiles[i]->tile_view();
      }
    });
  }
  return all;
}

}  // namespace mandelreel
