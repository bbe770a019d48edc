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

/// The samples that a footprint touches along one axis, and how much of it lies on each.
struct Taps {
  std::int64_t first;
  int count;
  float at_first;
  float at_last;

  HWY_INLINE Taps(double centre, double width) {
    const double low = centre + 0.5 - width / 2;
    const double start = std::floor(low);
    const double high = low - start + width;
    first = static_cast<std::int64_t>(start);
    count = static_cast<int>(high) + 1;
    at_first = static_cast<float>(1 - (low - start));
    at_last = static_cast<float>(high - (count - 1));
  }

  [[nodiscard]] HWY_INLINE float weight(int i) const { return i == 0 ? at_first : i + 1 == count ? at_last : 1; }
};

HWY_INLINE void add_sample(const Half* sample, float weight, Quad& sum) {
  const hn::Rebind<hwy::float16_t, decltype(quad)> halves;
  for (std::size_t i = 0; i < sum.size(); ++i) {
    const auto value =
        hn::PromoteTo(quad, hn::LoadU(halves, reinterpret_cast<const hwy::float16_t*>(sample) + i * quad_lanes));
    sum[i] = hn::MulAdd(value, hn::Set(quad, weight), sum[i]);
  }
}

/// Adds `share` of the average, by area, of the samples under a square.
HWY_INLINE void add_square(const TileViews& tile_views, Complex centre, double side, double share, Quad& sum) {
  const Taps across(centre.re, side);
  const Taps down(centre.im, side);
  const auto scale = static_cast<float>(share / (side * side));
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
    const float row_weight = down.weight(j) * scale;
    for (int i = 0; i < across.count; ++i) {
      const Half* sample = in_one_tile ? corner + 4 * tile_index(i, j) : sample_at(across.first + i, down.first + j);
      if (sample != nullptr) add_sample(sample, across.weight(i) * row_weight, sum);
    }
  }
}

void draw_sphere_block(std::span<const Ring> rings, std::span<const TileViews> tile_views, Size size, Block& block) {
  const Rect rect = block.rect;
  std::array<Complex, Block::width> longitudes;
  for (int x = 0; x < rect.width; ++x) longitudes[x] = SphereMap::longitude(rect.x + x, size);

  const float lateness = rings.front().layer.later_share - 0.5F;
  const double farthest = rings.front().outer;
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
      add_square(tile_views[finest], rings[finest].layer.map.at(offset.re, offset.im), std::max(1.0, width), share,
                 sum);
      if (share < 1)
        add_square(tile_views[finest - 1], rings[finest - 1].layer.map.at(offset.re, offset.im),
                   std::max(1.0, width / 2), 1 - share, sum);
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
