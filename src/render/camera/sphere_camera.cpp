#include "render/camera/sphere_camera.h"

#include <numbers>

#include "render/camera/scattered_counts.h"
#include "render/camera/sphere_filter.h"

namespace mandelreel {
namespace {

// The plane's scale grows as 1 + r² away from straight ahead, so a grid serves out to where the next coarser one is as
// fine as a flat picture's would be. These are the grids that a dive has already passed through.
std::vector<Ring> rings_of(const GridLayout& layout) {
  const Size size = layout.size;
  const double density = layout.density / 2.0;
  const double pixel = std::numbers::pi * std::max(0.5 / size.height, 1.0 / size.width);
  const double widest = 2 * density * std::exp2(1 - grid_fade_start);
  // All the rest of the plane lies within a few pixels of straight behind the viewer.
  const double farthest = 0.25 / pixel + 1;
  const double log_footprint = std::log2(pixel * density * size.short_side()) - log2(layout.moment.view.zoom);
  std::vector<Ring> rings;
  double inner = 0;
  for (auto level = static_cast<std::int64_t>(std::floor(std::log2(widest) - log_footprint - 1e-9));
       rings.empty() || rings.back().outer < farthest; --level) {
    GridLayer layer = layout.plane_fixed(level);
    layer.map = {layer.map.at(size.width / 2.0, size.height / 2.0), layer.map.right * size.short_side(),
                 layer.map.down * size.short_side(), layer.map.smooth};
    // Shading takes a sample's size as it is seen, not as it is in the plane. Lines are then equally wide all round
    // the sphere, and a tile's shading does not change during a dive.
    for (Shading& shading : layer.shadings)
      shading.sample = shading.flat() ? 0 : static_cast<float>(2 * pixel / (1.4 * density));
    const double footprint = std::exp2(log_footprint + static_cast<double>(level));
    const auto radius_at = [&](double samples) { return std::sqrt(std::max(0.0, samples / footprint - 1)); };
    rings.push_back({std::move(layer), inner, radius_at(widest), footprint, widest});
    inner = radius_at(widest * (1 - 1 / Ring::fade_steepness));
  }
  std::ranges::reverse(rings);
  return rings;
}

std::vector<TileKey> tiles_of_ring(const Ring& ring) {
  const GridLayer& layer = ring.layer;
  const Matrix axes{layer.map.right, layer.map.down};
  const double reach = ring.widest + 2;
  const double outer = ring.outer * axes.widest() + reach;
  const double inner = ring.inner * axes.thinnest() - reach;
  const Complex centre = layer.map.origin;
  const auto tile_at = [](double at) { return tile_of(static_cast<std::int64_t>(std::floor(at))); };
  std::vector<TileKey> keys;
  for (std::int64_t row = tile_at(centre.im - outer); row <= tile_at(centre.im + outer); ++row) {
    for (std::int64_t column = tile_at(centre.re - outer); column <= tile_at(centre.re + outer); ++column) {
      constexpr double half = tile_side / 2.0;
      const Complex away{std::abs(static_cast<double>(column * tile_side) + half - centre.re),
                         std::abs(static_cast<double>(row * tile_side) + half - centre.im)};
      const double nearest = abs(Complex{std::max(0.0, away.re - half), std::max(0.0, away.im - half)});
      if (nearest <= outer && abs(away + Complex{half, half}) >= inner) keys.push_back({layer.grid->id, column, row});
    }
  }
  return keys;
}

class SphereCamera final : public Camera {
 public:
  explicit SphereCamera(const GridLayout& layout) : Camera(layout.size), rings_(rings_of(layout)) {}

  /// Any row crosses nearly every ring, so this is always all of their tiles.
  [[nodiscard]] std::vector<TileNeeds::Layer> tiles(const Rect& /*pixels*/) const override {
    std::vector<TileNeeds::Layer> needs;
    needs.reserve(rings_.size());
    for (const Ring& ring : rings_) needs.push_back({ring.layer.grid, ring.layer.shadings, tiles_of_ring(ring)});
    return needs;
  }

  [[nodiscard]] LinearImage project(const TileColouring& /*colouring*/, std::span<const TileViews> views,
                                    const DrawContext& /*context*/) const override {
    return [this, views](const Rect& region, const BlockSink& sink) {
      for_each_block(region, [&](Block& block) {
        filter_sphere(rings_, views, size(), block);
        sink(block);
      });
    };
  }

  void counts(TileStore& /*tiles*/, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    const GridLayer& finest = rings_.back().layer;
    const auto position = [&](int x, int y) {
      const Complex offset = SphereMap::offset(SphereMap::longitude(x, size()), SphereMap::latitude(y, size()));
      return finest.map.at(offset.re, offset.im);
    };
    scattered_counts(*finest.grid, size(), position, references, cancel, take);
  }

  [[nodiscard]] DrawCost cost() const override { return {.per_pixel = 0.75}; }

 private:
  std::vector<Ring> rings_;
};

}  // namespace

const CameraKind& sphere_camera() {
  // The extra tiles are those of the many small outer rings.
  static constexpr CameraKind kind{.place = place_camera<SphereCamera>,
                                   .blurs = false,
                                   .wraps = true,
                                   .only_baked_tiles = true,
                                   .memory = {.extra_tiles = 300, .has_bands = false}};
  return kind;
}

}  // namespace mandelreel
