#include "render/tiles/tile_factory.h"

#include "base/digest.h"
#include "base/stopwatch.h"

namespace mandelreel {

namespace {

std::uint64_t disk_key(std::uint64_t grid, const TileKey& key) { return Digest().add(grid, key.x, key.y).value(); }

}  // namespace

std::uint64_t TileFactory::id_with(const Grid& grid, Channels channels) {
  const std::lock_guard lock(naming_);
  const auto [entry, fresh] = other_ids_.try_emplace({grid.id, channels.bits()});
  if (fresh) entry->second = grid.with(channels).id;
  return entry->second;
}

bool TileFactory::load(const Grid& grid, const TileKey& key, Samples& samples) {
  if (disk_->load(disk_key(grid.id, key), samples)) return true;
  for (const Channels held : disk_->channel_sets()) {
    if (held == samples.channels || samples.channels - held != Channels()) continue;
    Samples richer(held);
    if (!disk_->load(disk_key(id_with(grid, held), key), richer)) continue;
    for_each_plane(samples.channels, [&](const auto& plane) {
      std::ranges::copy(richer.*plane.member, (samples.*plane.member).begin());
    });
    return true;
  }
  return false;
}

Samples TileFactory::compute(const Grid& grid, const Reference* reference, const TileKey& key,
                             const TilePart<Samples>* parent) {
  Samples samples(channels_of(grid), &memory_);
  if (disk_ != nullptr && load(grid, key, samples)) return samples;

  const double start = thread_seconds();
  const Effort effort = iterate(grid.lattice, reference, grid.request(key.x, key.y), samples, cancel_);
  const double seconds = thread_seconds() - start;
  if (parent != nullptr) samples.inherit(parent->get(), static_cast<int>(key.x & 1), static_cast<int>(key.y & 1));
  if (disk_ != nullptr) disk_->save(disk_key(grid.id, key), samples);
  const std::lock_guard lock(counting_);
  work_.effort += effort;
  work_.iterating_seconds += seconds;
  return samples;
}

SharedPart<Samples> TileFactory::samples(const std::shared_ptr<const Grid>& grid, const TileKey& key,
                                         SharedPart<Samples> parent) {
  const auto make = [this, grid, key, parent = std::move(parent),
                     reference = grid->reference_key ? references_.get(*grid->reference_key, cancel_) : nullptr] {
    return compute(*grid, reference.get(), key, parent.get());
  };
  return std::make_shared<const TilePart<Samples>>(memory_, Samples::bytes(channels_of(*grid)), make);
}

SharedPart<Samples> TileFactory::turned(const Grid& grid, TileTurn turn, std::vector<SharedPart<Samples>> sources) {
  const auto make = [this, channels = channels_of(grid), turn = std::move(turn), sources = std::move(sources)] {
    std::vector<const Samples*> held(sources.size());
    std::ranges::transform(sources, held.begin(), [](const SharedPart<Samples>& source) { return &source->get(); });
    Samples samples(channels, &memory_);
    fill_turned(turn, held, samples);
    return samples;
  };
  return std::make_shared<const TilePart<Samples>>(memory_, Samples::bytes(channels_of(grid)), make);
}

SharedPart<AlbedoTile> TileFactory::albedo(SharedPart<Samples> samples, std::shared_ptr<const TileColouring> colouring,
                                           const Grid& grid) {
  const std::size_t bytes = albedo_bytes(colouring->tile_format);
  const auto make =
      [this, samples = std::move(samples), colouring = std::move(colouring),
       spacing = Spacing{log2(abs(grid.lattice.step)), arg(grid.lattice.step.mantissa) / (2 * std::numbers::pi)}] {
        AlbedoTile made(colouring->material, colouring->tile_format, samples->get(), spacing, &memory_);
        const std::lock_guard lock(counting_);
        ++work_.coloured_tiles;
        return made;
      };
  return std::make_shared<const TilePart<AlbedoTile>>(memory_, bytes, make);
}

SharedPart<LightMap> TileFactory::light_map(SharedPart<Samples> samples, const Shading& shading) {
  const auto make = [this, samples = std::move(samples), shading] {
    LightMap made(shading, samples->get(), &memory_);
    const std::lock_guard lock(counting_);
    ++work_.shaded;
    return made;
  };
  return std::make_shared<const TilePart<LightMap>>(memory_, LightMap::bytes, make);
}

SharedPart<ShadedTile> TileFactory::baked(SharedPart<Samples> samples, SharedPart<AlbedoTile> albedo,
                                          const std::array<Shading, 2>& shadings) {
  const auto make = [this, samples = std::move(samples), albedo = std::move(albedo), shadings] {
    const LightMap earlier(shadings[0], samples->get());
    const std::optional<LightMap> later =
        shadings[1] != shadings[0] ? std::optional(LightMap(shadings[1], samples->get())) : std::nullopt;
    ShadedTile made(albedo->get(), earlier, later ? *later : earlier, shadings[0].headroom, &memory_);
    const std::lock_guard lock(counting_);
    ++work_.shaded;
    return made;
  };
  return std::make_shared<const TilePart<ShadedTile>>(memory_, ShadedTile::bytes, make);
}

SharedPart<ShadowTile> TileFactory::shadow(std::shared_ptr<const GroundSpec> ground, const TileKey& key,
                                           std::vector<SharedPart<Samples>> casters) {
  const auto make = [this, ground = std::move(ground), key, casters = std::move(casters)] {
    const std::vector<TileKey> keys = ground->casters_of(key);
    const auto [west, east] = std::ranges::minmax(keys, {}, &TileKey::x);
    const std::ptrdiff_t stride = (east.x - west.x + 1) * tile_side;
    const auto place_of = [&, left = west.x](const TileKey& each) {
      return ((each.y - keys.front().y) * stride + each.x - left) * tile_side;
    };
    DepthWindow window{
        std::vector<float>(static_cast<std::size_t>((keys.back().y - keys.front().y + 1) * tile_side * stride)), stride,
        place_of(key)};
    const GroundSpec::Shadows& shadows = ground->shadows.value();
    Plane<float> depths;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      find_depths(shadows.shape, casters[i]->get(), corner_of(keys[i]), depths);
      for (int y = 0; y < tile_side; ++y)
        std::copy_n(&depths[tile_index(0, y)], tile_side, window.depths.begin() + place_of(keys[i]) + y * stride);
    }
    return ShadowTile(window, ground->lighting.sun, shadows.reach, &memory_);
  };
  return std::make_shared<const TilePart<ShadowTile>>(memory_, ShadowTile::bytes, make);
}

SharedPart<GroundLight> TileFactory::ground_light(std::shared_ptr<const GroundSpec> ground, const TileKey& key,
                                                  SharedPart<Samples> samples,
                                                  std::array<SharedPart<ShadowTile>, 4> shadows) {
  const auto make = [this, ground = std::move(ground), key, samples = std::move(samples),
                     shadows = std::move(shadows)] {
    Plane<float> depths;
    find_depths(ground->shape, samples->get(), corner_of(key), depths);
    ShadowPatch patch = ground->shadows ? ground->patch_under(key).second : ShadowPatch{};
    for (std::size_t i = 0; i < shadows.size(); ++i) patch.tiles[i] = shadows[i] ? &shadows[i]->get() : nullptr;
    GroundLight made(ground->lighting, samples->get(), depths, ground->shadows ? &patch : nullptr, &memory_);
    const std::lock_guard lock(counting_);
    ++work_.shaded;
    return made;
  };
  return std::make_shared<const TilePart<GroundLight>>(memory_, GroundLight::bytes, make);
}

SharedPart<ShadedTile> TileFactory::ground(SharedPart<AlbedoTile> albedo, SharedPart<GroundLight> light,
                                           float headroom) {
  const auto make = [this, albedo = std::move(albedo), light = std::move(light), headroom] {
    return baked_ground(albedo->get(), light->get(), headroom, &memory_);
  };
  return std::make_shared<const TilePart<ShadedTile>>(memory_, ShadedTile::bytes, make);
}

TileWork TileFactory::work() const {
  const std::lock_guard lock(counting_);
  return work_;
}

}  // namespace mandelreel
