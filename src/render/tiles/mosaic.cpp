#include "render/tiles/mosaic.h"

#include "base/threads/parallel.h"

namespace mandelreel {

void Mosaic::add_layer(std::span<const TileKey> keys) {
  Patchwork& layer = layers_.emplace_back();
  if (keys.empty()) return;
  const auto [west, east] = std::ranges::minmax(keys, {}, &TileKey::x);
  const auto [first, last] = std::ranges::minmax(keys, {}, &TileKey::y);
  layer.bounds = {west.x, first.y, east.x - west.x + 1, last.y - first.y + 1};
  layer.tiles.resize(static_cast<std::size_t>(layer.bounds.columns * layer.bounds.rows));
}

void Mosaic::add(const TileKey& key, const std::shared_ptr<const Tile>& tile, State state) {
  Patchwork& layer = layers_.back();
  layer.tiles[layer.bounds.index(key.x, key.y)] = tile;
  if (state != State::ready) (state == State::fresh ? fresh_ : stale_).push_back(tile.get());
}

void Mosaic::compute(Cancel cancel) const {
  in_parallel(fresh_.size(), [&](std::size_t i) {
    cancel.check();
    const Tile& tile = *fresh_[i];
    tile.pigment ? static_cast<void>(tile.coat()) : static_cast<void>(tile.samples->get());
  });
}

const Samples& Mosaic::samples(std::size_t layer, std::int64_t x, std::int64_t y) const {
  return layers_[layer].tiles[layers_[layer].bounds.index(x, y)]->samples->get();
}

std::vector<Coats> Mosaic::coats() const {
  in_parallel(stale_.size(), [&](std::size_t i) { static_cast<void>(stale_[i]->coat()); });
  constexpr std::size_t batch = 256;
  std::vector<Coats> all;
  for (const Patchwork& layer : layers_) {
    const auto& tiles = layer.tiles;
    std::vector<Coat>& coats = all.emplace_back(Coats{layer.bounds, std::vector<Coat>(tiles.size())}).coats;
    in_parallel((tiles.size() + batch - 1) / batch, [&](std::size_t task) {
      for (std::size_t i = task * batch; i < std::min(tiles.size(), (task + 1) * batch); ++i) {
        if (tiles[i]) coats[i] = tiles[i]->coat();
      }
    });
  }
  return all;
}

}  // namespace mandelreel
