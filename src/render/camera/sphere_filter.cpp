#include "render/camera/sphere_filter.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/camera/sphere_filter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// A sample's four values, in as few vectors as hold them.
constexpr hn::CappedTag<float, 4> quad;
constexpr std::size_t quad_lanes = hn::MaxLanes(quad);
using Quad = std::array<hn::Vec<decltype(quad)>, 4 / quad_lanes>;

/// The samples that a pixel reads along one axis, and their weights.
struct Taps {
  /// Enough for the widest pixel at the highest quality.
  static constexpr int most = 16;

  std::int64_t first;
  int count;
  std::array<float, most> weights;
  float sum = 0;

  /// A `smooth` filter is `FilterKernel`'s with no lobe, out to one pixel. The other is a box.
  HWY_INLINE Taps(double centre, double width, bool smooth) {
    const hn::CappedTag<float, 8> real;
    const double reach = smooth ? std::max(width, 1.25) : (width + 1) / 2;
    const double start = std::floor(centre - reach + 1);
    first = static_cast<std::int64_t>(start);
    count = static_cast<int>(centre + reach - start) + 1;
    const auto one = hn::Set(real, 1);
    const auto radius = hn::Set(real, static_cast<float>(reach));
    for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(real))) {
      const auto away = hn::Iota(real, 0) + hn::Set(real, static_cast<float>(start - centre + i));
      const auto rest = hn::ZeroIfNegative(one - away * away / (radius * radius));
      const auto weight = smooth ? rest * rest : hn::Clamp(radius - hn::Abs(away), hn::Zero(real), one);
      hn::StoreU(weight, real, &weights[i]);
      sum += hn::GetLane(hn::SumOfLanes(real, weight));
    }
  }
};

HWY_INLINE void add_sample(const Half* sample, float weight, Quad& sum) {
  const hn::Rebind<hwy::float16_t, decltype(quad)> halves;
  for (std::size_t i = 0; i < sum.size(); ++i) {
    const auto value =
        hn::PromoteTo(quad, hn::LoadU(halves, reinterpret_cast<const hwy::float16_t*>(sample) + i * quad_lanes));
    sum[i] = hn::MulAdd(value, hn::Set(quad, weight), sum[i]);
  }
}

/// Adds `share` of the filtered samples around a pixel that is `side` samples wide.
HWY_INLINE void add_square(const TileViews& tile_views, Complex centre, double side, bool smooth, double share,
                           Quad& sum) {
  const Taps across(centre.re, side, smooth);
  const Taps down(centre.im, side, smooth);
  const float scale = static_cast<float>(share) / (across.sum * down.sum);
  const auto sample_at = [&](std::int64_t x, std::int64_t y) -> const Half* {
    const TileView* tile_view = tile_views.find(tile_of(x), tile_of(y));
    return tile_view != nullptr ? tile_view->baked + 4 * tile_index(static_cast<int>(x & (tile_side - 1)),
                                                                    static_cast<int>(y & (tile_side - 1)))
                                : nullptr;
  };
  const Half* corner = sample_at(across.first, down.first);
  const bool in_one_tile = corner != nullptr && (across.first & (tile_side - 1)) + across.count <= tile_side &&
                           (down.first & (tile_side - 1)) + down.count <= tile_side;
  for (int j = 0; j < down.count; ++j) {
    Quad row;
    row.fill(hn::Zero(quad));
    if (in_one_tile) {
      for (int i = 0; i < across.count; ++i) add_sample(corner + 4 * tile_index(i, j), across.weights[i], row);
    } else {
      for (int i = 0; i < across.count; ++i) {
        if (const Half* sample = sample_at(across.first + i, down.first + j))
          add_sample(sample, across.weights[i], row);
      }
    }
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] = hn::MulAdd(row[i], hn::Set(quad, down.weights[j] * scale), sum[i]);
  }
}

void draw_sphere_block(std::span<const Ring> rings, std::span<const TileViews> tile_views, Size size, Block& block) {
  const Rect rect = block.rect;
  std::array<Complex, Block::width> longitudes;
  for (int x = 0; x < rect.width; ++x) longitudes[x] = SphereMap::longitude(rect.x + x, size);

  const float lateness = rings.front().layer.later_share - 0.5F;
  const double farthest = rings.front().outer;
  const bool smooth = rings.front().layer.map.smooth;
  std::size_t finest = 0;
  for (int y = 0; y < rect.height; ++y) {
    const Complex latitude = SphereMap::latitude(rect.y + y, size);
    for (int x = 0; x < rect.width; ++x) {
      Complex offset = SphereMap::offset(longitudes[x], latitude);
      if (norm(offset) > farthest * farthest) offset = offset * (farthest / abs(offset));
      const double squared = norm(offset);
      const auto serves = [&](std::size_t i) { return squared <= rings[i].outer * rings[i].outer; };
      while (finest > 0 && !serves(finest)) --finest;
      while (finest + 1 < rings.size() && serves(finest + 1)) ++finest;
      const double width = rings[finest].footprint * (1 + squared);
      const double share = finest == 0 ? 1 : std::min(1.0, (1 - width / rings[finest].widest) * Ring::fade_steepness);
      Quad sum;
      sum.fill(hn::Zero(quad));
      add_square(tile_views[finest], rings[finest].layer.map.at(offset.re, offset.im), std::max(1.0, width), smooth,
                 share, sum);
      if (share < 1)
        add_square(tile_views[finest - 1], rings[finest - 1].layer.map.at(offset.re, offset.im),
                   std::max(1.0, width / 2), smooth, 1 - share, sum);
      std::array<float, 4> values;
      for (std::size_t i = 0; i < sum.size(); ++i) hn::StoreU(sum[i], quad, &values[i * quad_lanes]);
      const float factor = 1 + lateness * values[3] / (values[0] + values[1] + values[2] + 1e-12F);
      for (int channel = 0; channel < 3; ++channel) block.row(channel, y)[x] = values[channel] * factor;
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(draw_sphere_block);

void filter_sphere(std::span<const Ring> rings, std::span<const TileViews> tiles, Size size, Block& block) {
  HWY_DYNAMIC_DISPATCH(draw_sphere_block)(rings, tiles, size, block);
}

}  // namespace mandelreel
#endif
