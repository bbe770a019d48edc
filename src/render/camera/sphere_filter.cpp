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

/// The filter's radius in samples, for a pixel that is `width` samples wide. The smooth filter reaches one pixel, or
/// down to 0.7 of one where that keeps it to four samples.
HWY_INLINE double reach_of(double width, bool smooth) {
  return smooth ? std::max({0.7 * width, std::min(width, 2.0), 1.25}) : (width + 1) / 2;
}

/// The weights of samples that are `away` samples from a pixel's centre. A `smooth` filter is `FilterKernel`'s with no
/// lobe. The other is a box.
template <class Tag>
HWY_INLINE hn::Vec<Tag> weights_at(Tag real, hn::Vec<Tag> away, float reach, bool smooth) {
  const auto one = hn::Set(real, 1);
  const auto rest = hn::ZeroIfNegative(hn::NegMulAdd(away * away, hn::Set(real, 1 / (reach * reach)), one));
  return smooth ? rest * rest : hn::Clamp(hn::Set(real, reach) - hn::Abs(away), hn::Zero(real), one);
}

/// The samples that a pixel reads along one axis, and their weights.
struct Taps {
  /// Enough for the widest pixel at the highest quality.
  static constexpr int most = 16;

  std::int64_t first;
  int count;
  std::array<float, most> weights;
  float sum = 0;

  HWY_INLINE Taps(double centre, double width, bool smooth) {
    const hn::CappedTag<float, 8> real;
    const double reach = reach_of(width, smooth);
    const double start = std::floor(centre - reach + 1);
    first = static_cast<std::int64_t>(start);
    count = static_cast<int>(centre + reach - start) + 1;
    for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(real))) {
      const auto away = hn::Iota(real, 0) + hn::Set(real, static_cast<float>(start - centre + i));
      const auto weight = weights_at(real, away, static_cast<float>(reach), smooth);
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

/// `add_square` for a pixel whose samples are within 4 by 4 of one tile, as nearly all are at the usual quality. Its
/// loops have fixed lengths. Returns false, and adds nothing, for any other pixel.
HWY_INLINE bool add_small_square(const TileViews& tile_views, Complex centre, double side, bool smooth, double share,
                                 Quad& sum) {
  constexpr int span = 4;
  const auto x = static_cast<std::int64_t>(std::floor(centre.re)) - 1;
  const auto y = static_cast<std::int64_t>(std::floor(centre.im)) - 1;
  const auto reach = static_cast<float>(reach_of(side, smooth));
  const auto left = static_cast<int>(x & (tile_side - 1));
  const auto top = static_cast<int>(y & (tile_side - 1));
  const TileView* tile_view = tile_views.find(tile_of(x), tile_of(y));
  if (2 * reach > span || tile_view == nullptr || std::max(left, top) + span > tile_side) return false;

  std::array<std::array<float, span>, 2> weights;
  const std::array leads{static_cast<float>(static_cast<double>(x) - centre.re),
                         static_cast<float>(static_cast<double>(y) - centre.im)};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    for (std::size_t i = 0; i < span; i += quad_lanes)
      hn::StoreU(
          weights_at(quad, hn::Iota(quad, 0) + hn::Set(quad, leads[axis] + static_cast<float>(i)), reach, smooth), quad,
          &weights[axis][i]);
  }
  const auto& [across, down] = weights;
  const float scale = static_cast<float>(share) /
                      ((across[0] + across[1] + across[2] + across[3]) * (down[0] + down[1] + down[2] + down[3]));

  const hn::CappedTag<float, 4 * span> real;
  const hn::Rebind<hwy::float16_t, decltype(real)> halves;
  const auto* corner = reinterpret_cast<const hwy::float16_t*>(tile_view->baked + 4 * tile_index(left, top));
  std::array<float, std::size_t{4} * span> columns;
  for (std::size_t i = 0; i < columns.size(); i += hn::Lanes(real)) {
    auto column = hn::Zero(real);
    for (int j = 0; j < span; ++j)
      column = hn::MulAdd(hn::PromoteTo(real, hn::LoadU(halves, corner + 4 * tile_index(0, j) + i)),
                          hn::Set(real, down[j]), column);
    hn::StoreU(column, real, &columns[i]);
  }
  for (std::size_t k = 0; k < span; ++k) {
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] = hn::MulAdd(hn::LoadU(quad, &columns[4 * k + i * quad_lanes]), hn::Set(quad, across[k] * scale), sum[i]);
  }
  return true;
}

/// Adds `share` of the filtered samples around a pixel that is `side` samples wide.
HWY_INLINE void add_square(const TileViews& tile_views, Complex centre, double side, bool smooth, double share,
                           Quad& sum) {
  if (add_small_square(tile_views, centre, side, smooth, share, sum)) return;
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
