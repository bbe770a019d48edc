#include "render/tiles/tile_store.h"

namespace mandelreel {
namespace {

/// The tile's shade for a shading, or null.
const SharedPart<Shade>* shade_for(const Tile& tile, const Shading& shading) {
  const auto found = std::ranges::find(tile.shaded, shading, &Tile::Shaded::shading);
  return found != tile.shaded.end() && found->shade ? &found->shade : nullptr;
}

/// Row by row, each once.
std::vector<TileKey> keys_under(std::span<const Shot> shots, std::size_t layer, const Rect& band) {
  std::vector<TileKey> keys;
  for (const Shot& shot : shots) {
    std::vector<TileKey> both;
    std::ranges::set_union(keys, shot.layers[layer].tiles(band), std::back_inserter(both),
                           [](const TileKey& a, const TileKey& b) { return a.y != b.y ? a.y < b.y : a.x < b.x; });
    keys = std::move(both);
  }
  return keys;
}

}  // namespace

std::optional<Mosaic> TileStore::try_claim(std::span<const Shot> shots, const Future& future) {
  const Bill bill = bill_for(shots, all_of(shots.front().size), true, future);
  if (maker_.bytes() + bill.bytes > memory_) return std::nullopt;
  return settle(bill);
}

Mosaic TileStore::claim(const Shot& shot, const Rect& band, const Future& future) {
  return settle(bill_for({&shot, 1}, band, true, future));
}

Mosaic TileStore::claim_samples(const Shot& shot, const Rect& band) {
  return settle(bill_for({&shot, 1}, band, false, {}));
}

std::vector<Rect> TileStore::bands(const Shot& shot, int rows) const {
  double needed = 0;
  for (const Layer& layer : shot.layers) {
    needed += static_cast<double>(layer.tiles(layer.region).size() *
                                  tile_bytes(maker_.channels_of(*layer.grid), shot.finish.keeping));
  }
  const Size size = shot.size;
  const double share = static_cast<double>(memory_) / needed;
  // Half the room is left for the tiles that a band's edges cut, and for their coarser grids.
  const int height = share >= 1.25 ? size.height : std::max(1, static_cast<int>(size.height * share / 2) / rows) * rows;
  std::vector<Rect> cut;
  for (int y = 0; y < size.height; y += height) cut.push_back({0, y, size.width, std::min(height, size.height - y)});
  return cut;
}

TileStore::Bill TileStore::bill_for(std::span<const Shot> shots, const Rect& band, bool coloured,
                                    const Future& future) {
  if (coloured) adopt(shots.front().finish);
  shelf_.begin_round();
  Bill bill{.coloured = coloured};
  const Tile blank;
  for (const Layer& layer : shots.front().layers) {
    Wanted& wanted = bill.layers.emplace_back(Wanted{&layer, keys_under(shots, bill.layers.size(), band)});
    for (const TileKey& key : wanted.keys) {
      const TileShelf::Entry* entry = wanted.entries.emplace_back(shelf_.use(key));
      if (entry == nullptr) add_samples(*layer.grid, key, bill);
      if (coloured) bill.bytes += colouring_bytes(entry != nullptr ? *entry->tile : blank, layer);
    }
  }
  make_room(bill.bytes, future);
  return bill;
}

void TileStore::adopt(const Finish& finish) {
  if (finish_ && *finish_ == finish.kept()) return;
  finish_ = std::make_shared<const Finish>(finish.kept());
  ++paint_serial_;
}

void TileStore::add_samples(const Grid& grid, const TileKey& key, Bill& bill) {
  if (shelf_.use(key) != nullptr || !bill.missing.insert(key).second) return;
  bill.bytes += Samples::bytes(maker_.channels_of(grid));
  if (grid.parent) add_samples(*grid.parent, parent_key(grid, key), bill);
}

bool TileStore::is_current(const Tile& tile, const Layer& layer) const {
  return tile.paint_serial == paint_serial_ &&
         std::ranges::equal(tile.shaded, layer.shadings, {}, &Tile::Shaded::shading);
}

std::size_t TileStore::colouring_bytes(const Tile& tile, const Layer& layer) const {
  if (is_current(tile, layer)) return 0;
  const std::size_t pigment = tile.paint_serial == paint_serial_ ? 0 : pigment_bytes(finish_->keeping);
  if (finish_->glazes(layer)) return pigment + Glaze::bytes;
  const auto lacks = [&](const Shading& shading) { return !shading.flat() && shade_for(tile, shading) == nullptr; };
  const auto& [earlier, later] = layer.shadings;
  return pigment + (lacks(earlier) ? Shade::bytes : 0) + (later != earlier && lacks(later) ? Shade::bytes : 0);
}

// An eighth is kept clear for what only the frames on their way still hold, and freeing another
// keeps this from running at every frame. Tiles that will be needed again go only if they must.
void TileStore::make_room(std::size_t bytes, const Future& future) {
  const auto left_of = [&](std::size_t sixteenths) {
    const std::size_t share = memory_ / 16 * sixteenths;
    return share - std::min(share, bytes);
  };
  if (bytes > 0 && shelf_.bytes() > left_of(14)) shelf_.trim(left_of(12), left_of(15), future);
}

Mosaic TileStore::settle(const Bill& bill) {
  Mosaic mosaic;
  for (const auto& [layer, keys, entries] : bill.layers) {
    mosaic.add_layer(keys);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      TileShelf::Entry& entry = entries[i] != nullptr ? *entries[i] : entry_for(layer->grid, keys[i]);
      const bool stale = bill.coloured && !is_current(*entry.tile, *layer);
      if (stale) shelf_.replace(entry, std::make_shared<const Tile>(coloured(*entry.tile, *layer)));
      mosaic.add(keys[i], entry.tile,
                 entries[i] == nullptr ? Mosaic::State::fresh
                 : stale               ? Mosaic::State::stale
                                       : Mosaic::State::ready);
    }
  }
  return mosaic;
}

TileShelf::Entry& TileStore::entry_for(const std::shared_ptr<const Grid>& grid, const TileKey& key) {
  if (TileShelf::Entry* entry = shelf_.use(key)) return *entry;
  SharedPart<Samples> parent = grid->parent ? entry_for(grid->parent, parent_key(*grid, key)).tile->samples : nullptr;
  return shelf_.add(key, std::make_shared<const Tile>(Tile{maker_.samples(grid, key, std::move(parent))}));
}

Tile TileStore::coloured(const Tile& tile, const Layer& layer) {
  const auto shaded = [&](const Shading& shading) -> Tile::Shaded {
    if (const SharedPart<Shade>* kept = shade_for(tile, shading)) return {shading, *kept};
    return {shading, shading.flat() ? nullptr : maker_.shade(tile.samples, shading)};
  };
  const auto& [earlier, later] = layer.shadings;
  Tile made{tile.samples,
            tile.paint_serial == paint_serial_ ? tile.pigment : maker_.pigment(tile.samples, finish_, *layer.grid),
            paint_serial_,
            {{{earlier}, {later}}}};
  if (finish_->glazes(layer)) {
    made.glaze = maker_.glaze(made.samples, made.pigment, layer.shadings);
  } else {
    made.shaded[0] = shaded(earlier);
    made.shaded[1] = later == earlier ? made.shaded[0] : shaded(later);
  }
  return made;
}

}  // namespace mandelreel
