#include "render/tiles/tile_store.h"

namespace mandelreel {
namespace {

/// The tile's light map for a shading, or null.
const SharedPart<LightMap>* light_map_for(const Tile& tile, const Shading& shading) {
  const auto found = std::ranges::find(tile.lit, shading, &Tile::Lit::shading);
  return found != tile.lit.end() && found->light_map ? &found->light_map : nullptr;
}

}  // namespace

std::optional<TileSet> TileStore::try_claim(const TileNeeds& needs, const Lookahead& lookahead) {
  const Reservation reservation = reservation_for(needs, lookahead);
  if (factory_.bytes() + reservation.bytes > memory_) return std::nullopt;
  return settle(reservation);
}

TileSet TileStore::claim(const TileNeeds& needs, const Lookahead& lookahead) {
  return settle(reservation_for(needs, lookahead));
}

double TileStore::room_for(const TileNeeds& needs) const {
  const TileFormat format = needs.colouring ? needs.colouring->tile_format : TileFormat::compact;
  double needed = 0;
  for (const TileNeeds::Layer& layer : needs.layers)
    needed += static_cast<double>(layer.keys.size() * (tile_bytes(factory_.channels_of(*layer.grid), format) +
                                                       (layer.ground ? GroundLight::bytes : 0)));
  return needed > 0 ? static_cast<double>(memory_) / needed : HUGE_VAL;
}

std::vector<Rect> TileStore::bands(const TileNeeds& needs, Size size, int rows) const {
  const double share = room_for(needs);
  // Half the room is left for the tiles that a band's edges cut, and for their coarser grids.
  const int height = share >= 1.25 ? size.height : std::max(1, static_cast<int>(size.height * share / 2) / rows) * rows;
  std::vector<Rect> cut;
  for (int y = 0; y < size.height; y += height) cut.push_back({0, y, size.width, std::min(height, size.height - y)});
  return cut;
}

TileStore::Reservation TileStore::reservation_for(const TileNeeds& needs, const Lookahead& lookahead) {
  const bool coloured = needs.colouring.has_value();
  if (coloured) adopt(*needs.colouring);
  cache_.begin_round();
  Reservation reservation{.coloured = coloured};
  const Tile blank;
  for (const TileNeeds::Layer& layer : needs.layers) {
    Wanted& wanted = reservation.layers.emplace_back(Wanted{&layer});
    for (const TileKey& key : layer.keys) {
      const TileCache::Entry* entry = wanted.entries.emplace_back(cache_.use(key));
      if (entry == nullptr) add_samples(*layer.grid, key, reservation);
      if (coloured && !layer.casts_only)
        reservation.bytes += colouring_bytes(entry != nullptr ? *entry->tile : blank, layer);
    }
  }
  make_room(reservation.bytes, lookahead);
  return reservation;
}

void TileStore::adopt(const TileColouring& colouring) {
  if (colouring_ && *colouring_ == colouring.stored()) return;
  // The two sides of a dissolve alternate, so the previous colouring is remembered and its tiles stay valid.
  std::swap(colouring_, colouring_before_);
  std::swap(material_serial_, serial_before_);
  if (colouring_ && *colouring_ == colouring.stored()) return;
  colouring_ = std::make_shared<const TileColouring>(colouring.stored());
  material_serial_ = std::max(material_serial_, serial_before_) + 1;
}

void TileStore::add_samples(const Grid& grid, const TileKey& key, Reservation& reservation) {
  if (cache_.use(key) != nullptr || !reservation.missing.insert(key).second) return;
  reservation.bytes += Samples::bytes(factory_.channels_of(grid));
  if (const std::optional<TileTurn> turn = turn_for(grid, key)) {
    for (const TileKey& source : turn->sources) add_samples(grid, source, reservation);
  } else if (grid.parent) {
    add_samples(*grid.parent, parent_key(grid, key), reservation);
  }
}

bool TileStore::is_current(const Tile& tile, const TileNeeds::Layer& layer) const {
  return tile.material_serial == material_serial_ && tile.ground_id == layer.ground_id() &&
         std::ranges::equal(tile.lit, layer.shadings, {}, &Tile::Lit::shading);
}

std::size_t TileStore::colouring_bytes(const Tile& tile, const TileNeeds::Layer& layer) const {
  if (is_current(tile, layer)) return 0;
  const std::size_t albedo = tile.material_serial == material_serial_ ? 0 : albedo_bytes(colouring_->tile_format);
  if (layer.ground && tile.ground_id != layer.ground->id)
    return albedo + ShadedTile::bytes + GroundLight::bytes + ShadowTile::bytes / 8;
  if (colouring_->bakes(*layer.grid)) return albedo + ShadedTile::bytes;
  const auto lacks = [&](const Shading& shading) { return !shading.flat() && light_map_for(tile, shading) == nullptr; };
  const auto& [earlier, later] = layer.shadings;
  return albedo + (lacks(earlier) ? LightMap::bytes : 0) + (later != earlier && lacks(later) ? LightMap::bytes : 0);
}

// The cache may fill 14/16 of the memory. The rest is for tiles that it has dropped and frames in flight still hold.
// It is trimmed to 12/16, so that this does not run at every frame. Tiles that will be needed again go only above
// 15/16.
void TileStore::make_room(std::size_t bytes, const Lookahead& lookahead) {
  const auto left_of = [&](std::size_t sixteenths) {
    const std::size_t share = memory_ / 16 * sixteenths;
    return share - std::min(share, bytes);
  };
  if (bytes > 0 && cache_.bytes() > left_of(14)) cache_.trim(left_of(12), left_of(15), lookahead);
}

TileSet TileStore::settle(const Reservation& reservation) {
  TileSet tile_set;
  for (const auto& [layer, entries] : reservation.layers) {
    const std::vector<TileKey>& keys = layer->keys;
    if (!layer->casts_only) tile_set.add_layer(keys);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      TileCache::Entry& entry = entries[i] != nullptr ? *entries[i] : entry_for(layer->grid, keys[i]);
      if (layer->casts_only) {
        if (entries[i] == nullptr) tile_set.add_source(entry.tile->samples);
        continue;
      }
      const bool stale = reservation.coloured && !is_current(*entry.tile, *layer);
      if (stale) {
        Tile made = layer->ground ? as_ground(Tile(*entry.tile), *layer, keys[i]) : coloured(*entry.tile, *layer);
        // `as_ground` may have added a shadow to this same tile's entry, so keep that shadow.
        std::tie(made.shadow, made.shadow_id) = std::tie(entry.tile->shadow, entry.tile->shadow_id);
        cache_.replace(entry, std::make_shared<const Tile>(std::move(made)));
      }
      tile_set.add(keys[i], entry.tile,
                   entries[i] == nullptr ? TileSet::State::fresh
                   : stale               ? TileSet::State::stale
                                         : TileSet::State::ready);
    }
  }
  for (SharedPart<Samples>& samples : std::exchange(new_sources_, {})) tile_set.add_source(std::move(samples));
  return tile_set;
}

TileCache::Entry& TileStore::entry_for(const std::shared_ptr<const Grid>& grid, const TileKey& key) {
  if (TileCache::Entry* entry = cache_.use(key)) return *entry;
  if (const std::optional<TileTurn> turn = turn_for(*grid, key)) {
    std::vector<SharedPart<Samples>> sources;
    for (const TileKey& source : turn->sources) sources.push_back(entry_for(grid, source).tile->samples);
    return cache_.add(key, std::make_shared<const Tile>(Tile{factory_.turned(*grid, *turn, std::move(sources))}));
  }
  SharedPart<Samples> parent = grid->parent ? entry_for(grid->parent, parent_key(*grid, key)).tile->samples : nullptr;
  SharedPart<Samples> samples = factory_.samples(grid, key, std::move(parent));
  if (grid->symmetry) new_sources_.push_back(samples);
  return cache_.add(key, std::make_shared<const Tile>(Tile{std::move(samples)}));
}

Tile TileStore::coloured(const Tile& tile, const TileNeeds::Layer& layer) {
  const auto lit = [&](const Shading& shading) -> Tile::Lit {
    if (const SharedPart<LightMap>* kept = light_map_for(tile, shading)) return {shading, *kept};
    return {shading, shading.flat() ? nullptr : factory_.light_map(tile.samples, shading)};
  };
  const auto& [earlier, later] = layer.shadings;
  Tile made{
      tile.samples,
      tile.material_serial == material_serial_ ? tile.albedo : factory_.albedo(tile.samples, colouring_, *layer.grid),
      material_serial_,
      {{{earlier}, {later}}}};
  if (colouring_->bakes(*layer.grid)) {
    made.baked = factory_.baked(made.samples, made.albedo, layer.shadings);
  } else {
    made.lit[0] = lit(earlier);
    made.lit[1] = later == earlier ? made.lit[0] : lit(later);
  }
  return made;
}

SharedPart<ShadowTile> TileStore::shadow_for(const std::shared_ptr<const GroundSpec>& ground, const TileKey& key) {
  const GroundSpec::Shadows& shadows = ground->shadows.value();
  TileCache::Entry& entry = entry_for(shadows.grid, key);
  if (entry.tile->shadow_id == shadows.id) return entry.tile->shadow;
  std::vector<SharedPart<Samples>> casters;
  for (const TileKey& each : ground->casters_of(key)) casters.push_back(entry_for(shadows.grid, each).tile->samples);
  Tile made = *entry.tile;
  made.shadow = factory_.shadow(ground, key, std::move(casters));
  made.shadow_id = shadows.id;
  cache_.replace(entry, std::make_shared<const Tile>(std::move(made)));
  return entry.tile->shadow;
}

Tile TileStore::as_ground(const Tile& tile, const TileNeeds::Layer& layer, const TileKey& key) {
  Tile made{.samples = tile.samples,
            .albedo = tile.material_serial == material_serial_ ? tile.albedo
                                                               : factory_.albedo(tile.samples, colouring_, *layer.grid),
            .material_serial = material_serial_,
            .ground_light = tile.ground_light,
            .ground_id = layer.ground->id};
  if (tile.ground_id != made.ground_id) {
    std::array<SharedPart<ShadowTile>, 4> shadows;
    if (layer.ground->shadows)
      std::ranges::transform(
          layer.ground->patch_under(key).first, shadows.begin(),
          [&](const std::optional<TileKey>& each) { return each ? shadow_for(layer.ground, *each) : nullptr; });
    made.ground_light = factory_.ground_light(layer.ground, key, tile.samples, std::move(shadows));
  }
  made.baked = factory_.ground(made.albedo, made.ground_light, layer.ground->lighting.flat.headroom);
  return made;
}

}  // namespace mandelreel
