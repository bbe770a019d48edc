#include "render/camera/sphere_camera.h"

#include <numbers>

#include "base/threads/parallel.h"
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
  // Within a few pixels of straight behind lies all the rest of the plane.
  const double farthest = 0.25 / pixel + 1;
  const double log_footprint = std::log2(pixel * density * size.short_side()) - log2(layout.moment.view.zoom);
  std::vector<Ring> rings;
  double inner = 0;
  for (auto level = static_cast<std::int64_t>(std::floor(std::log2(widest) - log_footprint - 1e-9));
       rings.empty() || rings.back().outer < farthest; --level) {
    GridLayer layer = layout.plane_fixed(level);
    layer.map = {layer.map.at(size.width / 2.0, size.height / 2.0), layer.map.right * size.short_side(),
                 layer.map.down * size.short_side()};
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
  explicit SphereCamera(const GridLayout& layout) : size_(layout.size), rings_(rings_of(layout)) {}

  /// Any row crosses nearly every ring, so this is always all of their tiles.
  [[nodiscard]] std::vector<TileNeeds::Layer> tiles(const Rect& /*pixels*/) const override {
    std::vector<TileNeeds::Layer> needs;
    needs.reserve(rings_.size());
    for (const Ring& ring : rings_) needs.push_back({ring.layer.grid, ring.layer.shadings, tiles_of_ring(ring)});
    return needs;
  }

  [[nodiscard]] LinearImage project(const TileColouring& /*colouring*/, std::span<const TileViews> tiles,
                                    bool /*in_cache*/) const override {
    return [this, tiles](const Rect& region, const BlockSink& sink) {
      for_each_block(region, [&](Block& block) {
        filter_sphere(rings_, tiles, size_, block);
        sink(block);
      });
    };
  }

  void counts(TileStore& /*tiles*/, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    const Grid& grid = *rings_.back().layer.grid;
    const auto reference = grid.reference_key ? references.get(*grid.reference_key, cancel) : nullptr;
    const int width = size_.width;
    std::vector<double> rows(static_cast<std::size_t>(width) * tile_side);
    for (int top = 0; top < size_.height; top += tile_side) {
      const int height = std::min(tile_side, size_.height - top);
      in_parallel(static_cast<std::size_t>(tile_of(width - 1) + 1), [&](std::size_t column) {
        const int left = static_cast<int>(column) * tile_side;
        const auto positions = positions_from(left, top);
        const TileRequest request{0, 0, std::min(tile_side, width - left), height, false, positions.get()};
        Samples samples(Channel::count);
        iterate(grid.lattice, reference.get(), request, samples, cancel);
        for (int y = 0; y < height; ++y)
          std::copy_n(&samples.count[tile_index(0, y)], request.width, &rows[y * width + left]);
      });
      for (int y = 0; y < height; ++y) take(std::span(rows).subspan(y * width, width));
    }
  }

 private:
  /// Where the centres of a tile's worth of pixels lie in the finest grid.
  [[nodiscard]] std::unique_ptr<Plane<Complex>> positions_from(int left, int top) const {
    auto positions = std::make_unique<Plane<Complex>>();
    for (int i = 0; i < tile_side * tile_side; ++i) {
      const Complex offset = SphereMap::offset(SphereMap::longitude(left + i % tile_side, size_),
                                               SphereMap::latitude(top + i / tile_side, size_));
      (*positions)[i] = rings_.back().layer.map.at(offset.re, offset.im);
    }
    return positions;
  }

  Size size_;
  std::vector<Ring> rings_;
};

}  // namespace

const CameraKind& sphere_camera() {
  // The extra tiles are those of the many small outer rings.
  static constexpr CameraKind kind{.place = place_camera<SphereCamera>,
                                   .blurs = false,
                                   .wraps = true,
                                   .only_baked_tiles = true,
                                   .scattered_samples = true,
                                   .has_bands = false,
                                   .extra_tiles = 300};
  return kind;
}

}  // namespace mandelreel
