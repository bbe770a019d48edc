// A pixel's taps along a row lie side by side, four floats each, so one vector holds up to four of
// them. A pixel is summed down its rows in such vectors, and then several pixels are summed across
// and sorted into planes together.

#include "render/resample/resample.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/resample/resample_turned.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "render/resample/taps-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// For a row of pixels: where each pixel's taps start in the window, and their weights.
struct Footprints {
  alignas(64) std::array<std::int32_t, Block::width> starts;
  alignas(64) TapWeights down;
  alignas(64) TapWeights across;
};

HWY_INLINE void lay_out(std::size_t window_stride, const GridMap& map, const AxisFilter& axis, int y, int pixels,
                        auto tap_count, Footprints& prints) {
  const int taps = tap_count;
  const auto as_it_is = [](Vec weight, Vec) HWY_ATTR { return weight; };
  const Complex start = map.at(0.5, y + 0.5);
  const Complex step = map.right;
  const auto stride = static_cast<float>(window_stride);
  for (int x = 0; x < pixels; x += lanes) {
    const Vec column = axis.weigh(pixels_from(x, pixels), start.re, step.re, taps, prints.across, x, as_it_is);
    const Vec row = axis.weigh(pixels_from(x, pixels), start.im, step.im, taps, prints.down, x, as_it_is);
    // A window has fewer than 2²⁴ values, so this is exact.
    const Vec first = hn::MulAdd(row, hn::Set(real, stride), column * hn::Set(real, 4));
    hn::Store(hn::ConvertTo(whole, first), whole, &prints.starts[x]);
  }
}

#if HWY_TARGET == HWY_SCALAR

template <class Value>
Four filter(const SampleWindow<Value>& window, const Footprints& prints, int taps, int x) {
  Four sums{all(0), all(0), all(0), all(0)};
  for (int j = 0; j < taps; ++j) {
    const Value* row = window.values + prints.starts[x] + j * window.stride;
    for (int i = 0; i < 4 * taps; ++i) sums[i % 4] += load(row + i) * all(prints.across[i / 4][x] * prints.down[j][x]);
  }
  return sums;
}

#else

/// Sums up to four columns of one pixel's taps, from `corner`, into `quads` colours that are still to be added up. The
/// pixel's horizontal weights are in quad number `quad` of `across`.
HWY_INLINE Vec sum_down(const auto* corner, std::size_t stride, const Footprints& prints, int x, int taps, int columns,
                        Vec across, int quad) {
  Vec total = hn::Zero(real);
#pragma GCC unroll 4
  for (int k = 0; k < columns; k += quads) {
    Vec column = load(corner + 4 * k) * hn::Set(real, prints.down[0][x]);
#pragma GCC unroll 6
    for (int j = 1; j < taps; ++j)
      column = hn::MulAdd(load(corner + j * stride + 4 * k), hn::Set(real, prints.down[j][x]), column);
    const auto lane = hn::ShiftRight<2>(hn::Iota(whole, 0)) + hn::Set(whole, 4 * quad + k);
    const Vec weights = hn::TableLookupLanes(across, hn::IndicesFromVec(real, lane));
    total = k == 0 ? column * weights : hn::MulAdd(column, weights, total);
  }
  return total;
}

/// The four planes of the vector of pixels from `x`.
template <class Value>
HWY_INLINE Four filter(const SampleWindow<Value>& window, const Footprints& prints, int taps, int x) {
  // Quad q of vector i belongs to pixel 4q + i.
  std::array<Four, most_taps / 4> across;
  for (int first = 0; first < taps; first += 4) {
    const auto weight = [&](int k) HWY_ATTR { return k < taps ? hn::Load(real, &prints.across[k][x]) : all(0); };
    across[first / 4] = transposed({weight(first), weight(first + 1), weight(first + 2), weight(first + 3)});
  }
  Four colours;
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) {
    colours[i] = sum_across([&](int pixel) __attribute__((always_inline)) HWY_ATTR {
      const int at = x + i + pixel;
      const auto columns_from = [&](int first) __attribute__((always_inline)) HWY_ATTR {
        return sum_down(window.values + prints.starts[at] + 4 * first, window.stride, prints, at, taps,
                        std::min(4, taps - first), across[first / 4][i], pixel / 4);
      };
      Vec sum = columns_from(0);
      for (int first = 4; first < taps; first += 4) sum += columns_from(first);
      return sum;
    });
  }
  return transposed(colours);
}

#endif

template <class Value>
HWY_INLINE void turned(const SampleWindow<Value> window, const GridMap& map, float later_share, Block& block) {
  const Rect rect = block.rect;
  const AxisFilter axis(map);
  with_constant<3, 4, 5, 6>(taps_for(map), [&](auto taps) HWY_ATTR {
    // Each row is laid out while the one before is filtered, so that reading it back does not wait for the stores.
    std::array<Footprints, 2> prints;
    lay_out(window.stride, map, axis, 0, rect.width, taps, prints[0]);
    for (int y = 0; y < rect.height; ++y) {
      lay_out(window.stride, map, axis, y + 1, rect.width, taps, prints[(y + 1) % 2]);
      write_row<Value>(
          [&](int x) __attribute__((always_inline)) HWY_ATTR { return filter(window, prints[y % 2], taps, x); },
          all(later_share - 0.5), y, block);
    }
  });
}

void turned_floats(const SampleWindow<float>& window, const GridMap& map, Block& block) {
  turned(window, map, 0, block);
}

void turned_halves(const SampleWindow<Half>& window, const GridMap& map, float later_share, Block& block) {
  turned(window, map, later_share, block);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(turned_floats);
HWY_EXPORT(turned_halves);

void resample_turned(const SampleWindow<float>& window, const GridMap& map, Block& block) {
  HWY_DYNAMIC_DISPATCH(turned_floats)(window, map, block);
}

void resample_turned(const SampleWindow<Half>& window, const GridMap& map, float later_share, Block& block) {
  HWY_DYNAMIC_DISPATCH(turned_halves)(window, map, later_share, block);
}

}  // namespace mandelreel
#endif
