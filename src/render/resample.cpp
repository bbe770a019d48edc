#include "render/resample.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/resample.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int most_taps = 12;
constexpr std::size_t widest_block = 64;
constexpr hn::CappedTag<float, 8> real;

/// For a run of pixels, the first sample that each touches along one axis, and every tap's weight.
struct Taps {
  std::array<std::int32_t, widest_block> first;
  std::array<std::array<float, widest_block>, most_taps> weights;

  HWY_INLINE Taps(double start, double step, int pixels, double footprint, int taps) {
    const hn::RebindToSigned<decltype(real)> whole;
    const auto all = [](double value) HWY_ATTR { return hn::Set(real, static_cast<float>(value)); };
    for (int i = 0; i < pixels; i += static_cast<int>(hn::Lanes(real))) {
      const auto edge = hn::MulAdd(hn::Iota(real, static_cast<float>(i)), all(step), all(start - footprint / 2 + 0.5));
      const auto cell = hn::Floor(edge);
      hn::StoreU(hn::ConvertTo(whole, cell), whole, &first[i]);
      auto covered = hn::Zero(real);
      for (int k = 0; k < taps; ++k) {
        const auto upto = k + 1 == taps ? all(1) : hn::Min((cell - edge + all(k + 1)) * all(1 / footprint), all(1));
        hn::StoreU(upto - covered, real, &weights[k][i]);
        covered = upto;
      }
    }
  }
};

/// Runs `work` with the number of taps as a constant for the usual cases, which lets loops unroll.
template <class Work>
HWY_INLINE void with_taps(int taps, const Work& work) {
  if (taps == 3) return work(std::integral_constant<int, 3>());
  if (taps == 4) return work(std::integral_constant<int, 4>());
  work(taps);
}

void turned(const SampleWindow& window, const GridMap& map, Size block, Rgba* out, std::size_t out_stride) {
  with_taps(taps_for(map), [&](auto count) HWY_ATTR {
    const int taps = count;
    for (int y = 0; y < block.height; ++y, out += out_stride) {
      const Complex start = map.at(0.5, y + 0.5);
      const Taps across(start.re, map.right.re, block.width, map.footprint(), taps);
      const Taps along(start.im, map.right.im, block.width, map.footprint(), taps);
      for (int x = 0; x < block.width; ++x) {
        const Rgba* row = window.samples + along.first[x] * window.stride + across.first[x];
        Rgba sum{};
#pragma GCC unroll 4
        for (int j = 0; j < taps; ++j, row += window.stride) {
          Rgba line = row[0] * across.weights[0][x];
#pragma GCC unroll 4
          for (int i = 1; i < taps; ++i) line += row[i] * across.weights[i][x];
          sum += line * along.weights[j][x];
        }
        out[x] = sum;
      }
    }
  });
}

void upright(const SampleWindow& window, const GridMap& map, Size block, Rgba* out, std::size_t out_stride) {
  with_taps(taps_for(map), [&](auto count) HWY_ATTR {
    const int taps = count;
    const Complex start = map.at(0.5, 0.5);
    const Taps across(start.re, map.right.re, block.width, map.footprint(), taps);
    const Taps along(start.im, map.down.im, block.height, map.footprint(), taps);
    const std::int32_t left = std::min(across.first[0], across.first[block.width - 1]);
    const auto floats =
        4 * static_cast<std::size_t>(std::max(across.first[0], across.first[block.width - 1]) + taps - left);
    std::array<Rgba, (widest_block + 2) * most_taps> line;
    for (int y = 0; y < block.height; ++y, out += out_stride) {
      const auto* rows = reinterpret_cast<const float*>(window.samples + along.first[y] * window.stride + left);
      for (std::size_t i = 0; i < floats; i += hn::Lanes(real)) {
        auto sum = hn::LoadU(real, rows + i) * hn::Set(real, along.weights[0][y]);
#pragma GCC unroll 4
        for (int j = 1; j < taps; ++j)
          sum = hn::MulAdd(hn::LoadU(real, rows + 4 * j * window.stride + i), hn::Set(real, along.weights[j][y]), sum);
        hn::StoreU(sum, real, reinterpret_cast<float*>(line.data()) + i);
      }
      for (int x = 0; x < block.width; ++x) {
        const Rgba* under = &line[across.first[x] - left];
        Rgba sum = under[0] * across.weights[0][x];
#pragma GCC unroll 4
        for (int i = 1; i < taps; ++i) sum += under[i] * across.weights[i][x];
        out[x] = sum;
      }
    }
  });
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(turned);
HWY_EXPORT(upright);

void resample_turned(const SampleWindow& window, const GridMap& map, Size block, Rgba* out, std::size_t out_stride) {
  HWY_DYNAMIC_DISPATCH(turned)(window, map, block, out, out_stride);
}

void resample(const SampleWindow& window, const GridMap& map, Size block, Rgba* out, std::size_t out_stride) {
  if (map.right.im != 0) return resample_turned(window, map, block, out, out_stride);
  HWY_DYNAMIC_DISPATCH(upright)(window, map, block, out, out_stride);
}

}  // namespace mandelreel
#endif
