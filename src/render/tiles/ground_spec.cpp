#include "render/tiles/ground_spec.h"

namespace mandelreel {

namespace {

void sort_uniquely(std::vector<TileKey>& keys) {
  std::ranges::sort(keys, row_by_row);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

}  // namespace

std::pair<std::array<std::optional<TileKey>, 4>, ShadowPatch> GroundSpec::patch_under(const TileKey& key) const {
  const Shadows& coarse = shadows.value();
  const Complex at = coarse.origin + corner_of(key) * coarse.spacing;
  const TileKey first{coarse.grid->id, tile_of(static_cast<std::int64_t>(std::floor(at.re))),
                      tile_of(static_cast<std::int64_t>(std::floor(at.im)))};
  const ShadowPatch patch{{}, at - corner_of(first), coarse.spacing};
  const auto spills = [&](double start) { return start + (tile_side - 1) * coarse.spacing >= tile_side - 1; };
  std::array<std::optional<TileKey>, 4> keys;
  for (int i = 0; i < 4; ++i) {
    if ((i % 2 == 0 || spills(patch.corner.re)) && (i / 2 == 0 || spills(patch.corner.im)))
      keys[i] = TileKey{first.grid, first.x + i % 2, first.y + i / 2};
  }
  return {keys, patch};
}

std::vector<TileKey> GroundSpec::casters_of(const TileKey& key) const {
  std::vector<TileKey> keys;
  const auto add_around = [&](Complex offset, double margin) {
    const auto tile_at = [](double at) { return tile_of(static_cast<std::int64_t>(std::floor(at))); };
    for (std::int64_t y = tile_at(offset.im - margin); y <= tile_at(offset.im + tile_side + margin); ++y) {
      for (std::int64_t x = tile_at(offset.re - margin); x <= tile_at(offset.re + tile_side + margin); ++x)
        keys.push_back({key.grid, key.x + x, key.y + y});
    }
  };
  constexpr int stride = 16;
  add_around({}, occlusion_reach);
  for (int away = stride; away < shadows.value().reach + stride / 2; away += stride)
    add_around(lighting.sun * away, stride / 2.0 + 2);
  sort_uniquely(keys);
  return keys;
}

std::vector<TileKey> GroundSpec::casters_under(std::span<const TileKey> keys) const {
  std::vector<TileKey> under;
  for (const TileKey& key : keys) {
    for (const std::optional<TileKey>& each : patch_under(key).first) {
      if (each && (under.empty() || under.back() != *each)) under.push_back(*each);
    }
  }
  sort_uniquely(under);
  const std::vector<TileKey> offsets = casters_of({});
  std::vector<TileKey> casters;
  for (const TileKey& key : under) {
    for (const TileKey& offset : offsets) casters.push_back({key.grid, key.x + offset.x, key.y + offset.y});
  }
  sort_uniquely(casters);
  return casters;
}

}  // namespace mandelreel
