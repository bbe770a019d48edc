#include "colour/terrain/shadow_tile.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/terrain/shadow_tile.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/shading/quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The share by which the slopes to the sun's upper and lower edges differ from `sun_slope`. It sets the penumbra.
constexpr double sun_spread = 0.22;
/// The shadow depth of a sample whose ray to the sun has met no ground.
constexpr double open_depth = 1e9;

/// Reads the depths at a fixed offset from a vector of samples, with bilinear interpolation.
class OffsetReader {
 public:
  OffsetReader(const DepthWindow& window, Complex offset)
      : stride_(window.stride),
        place_(static_cast<std::ptrdiff_t>(std::floor(offset.im)) * stride_ +
               static_cast<std::ptrdiff_t>(std::floor(offset.re))),
        across_(static_cast<float>(offset.re - std::floor(offset.re))),
        down_(static_cast<float>(offset.im - std::floor(offset.im))) {}

  [[nodiscard]] HWY_INLINE Vec at(const float* own) const {
    const auto along = [&](const float* row)
                           HWY_ATTR { return hn::MulAdd(load(row + 1) - load(row), all(across_), load(row)); };
    const Vec near = along(own + place_);
    return hn::MulAdd(along(own + place_ + stride_) - near, all(down_), near);
  }

 private:
  std::ptrdiff_t stride_;
  std::ptrdiff_t place_;
  float across_;
  float down_;
};

void cast_shadows(const DepthWindow& window, Complex sun, int reach, float* planes) {
  float* sunlit = planes + ShadowTile::sunlit * tile_area;
  float* sunless = planes + ShadowTile::sunless * tile_area;
  std::fill_n(sunlit, tile_area, static_cast<float>(open_depth));
  std::fill_n(sunless, tile_area, static_cast<float>(open_depth));
  // The penumbra widens with the distance, so the ray's stride grows too.
  for (double away = 1.5; away < reach; away += 1 + away / 48) {
    const OffsetReader reader(window, sun * away);
    // A shadow fades out before its reach ends.
    const double fading = reach * std::pow(away / reach, 8);
    const Vec low = all(away * sun_slope * (1 - sun_spread) + fading);
    const Vec high = all(away * sun_slope * (1 + sun_spread) + 3 * fading);
    for (int y = 0; y < tile_side; ++y) {
      for (int x = 0; x < tile_side; x += lanes) {
        const Vec depth = reader.at(window.depths.data() + window.first + y * window.stride + x);
        const std::size_t i = tile_index(x, y);
        store(hn::Min(load(sunlit + i), depth + low), sunlit + i);
        store(hn::Min(load(sunless + i), depth + high), sunless + i);
      }
    }
  }
}

void find_occlusion(const DepthWindow& window, float* planes) {
  constexpr int directions = 8;
  constexpr std::array distances{1.5, 3.0, 6.0, 12.0, occlusion_reach - 2.0};
  std::vector<OffsetReader> readers;
  for (int i = 0; i < directions; ++i) {
    for (std::size_t k = 0; k < distances.size(); ++k)
      readers.emplace_back(window, turn(360.0 * (i + 0.38 * static_cast<double>(k)) / directions) * distances[k]);
  }
  for (int y = 0; y < tile_side; ++y) {
    for (int x = 0; x < tile_side; x += lanes) {
      const float* own = window.depths.data() + window.first + y * window.stride + x;
      Vec hidden = all(0);
      for (std::size_t i = 0; i < directions; ++i) {
        Vec slope = all(0);
        for (std::size_t k = 0; k < distances.size(); ++k)
          slope = hn::Max(slope, (load(own) - readers[i * distances.size() + k].at(own)) * all(1 / distances[k]));
        hidden = hidden + slope * slope / hn::MulAdd(slope, slope, all(1));
      }
      store(hidden * all(1.0 / directions), planes + ShadowTile::occlusion * tile_area + tile_index(x, y));
      store(load(own), planes + ShadowTile::depth * tile_area + tile_index(x, y));
    }
  }
}

void make_shadow_planes(const DepthWindow& window, Complex sun, int reach, float* planes) {
  cast_shadows(window, sun, reach, planes);
  find_occlusion(window, planes);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(make_shadow_planes);

ShadowTile::ShadowTile(const DepthWindow& window, Complex sun, int reach, std::pmr::memory_resource* memory)
    : planes(value_count * tile_area, memory) {
  HWY_DYNAMIC_DISPATCH(make_shadow_planes)(window, sun, reach, planes.data());
}

}  // namespace mandelreel
#endif
