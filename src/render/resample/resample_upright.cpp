// The filter is separable: rows are summed into a line, in which a pixel's taps lie side by side, four floats each.
// So one vector holds up to four of them, and channels are sorted into planes once for a pixel, not for each sample.

#include <utility>

#include "render/resample/resample.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/resample/resample_upright.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
#include "render/resample/taps-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// Samples are prefetched this many rows of pixels ahead.
constexpr int rows_ahead = 3;

/// For a run of pixels, the first sample that each touches along one axis, and every tap's weight.
struct Taps {
  alignas(64) std::array<std::int32_t, Block::width> first;
  alignas(64) TapWeights weights;

  /// `axis` chooses the grid's columns or its rows.
  HWY_INLINE Taps(const GridMap& map, double Complex::*axis, double step, int pixels, int taps) {
    const AxisFilter along(map);
    const auto if_there = [&](Vec weight, Vec sample) HWY_ATTR {
      return hn::IfThenElseZero(hn::And(sample >= all(map.first.*axis), sample <= all(map.last.*axis)), weight);
    };
    for (int i = 0; i < pixels; i += lanes) {
      const Vec place = along.weigh(pixels_from(i, pixels), map.at(0.5, 0.5).*axis, step, taps, weights, i, if_there);
      hn::Store(hn::ConvertTo(whole, place), whole, &first[i]);
    }
  }
};

/// Samples and taps are taken in runs of this many, which fill the widest vector.
constexpr int run = Block::widest_vector / 4;
static_assert(most_taps % run == 0);

/// The horizontal weights of each pixel in a row, laid out like the values that they multiply.
struct SpreadTaps {
  std::array<std::int32_t, Block::width> starts;  ///< The index of each pixel's first tap in `Line::values`.
  alignas(64) std::array<float, std::size_t{Block::width} * most_taps * 4> weights;

  static HWY_INLINE int values_in(int taps) { return (4 * taps + lanes - 1) / lanes * lanes; }

  HWY_INLINE SpreadTaps(const Taps& across, int pixels, int taps, int left) {
    const hn::CappedTag<float, 4> quad;
    float* to = weights.data();
    for (int x = 0; x < (pixels + lanes - 1) / lanes * lanes; ++x) {
      starts[x] = 4 * (across.first[x] - left);
#pragma GCC unroll 4
      for (int i = 0; i < values_in(taps); i += std::min(lanes, 4))
        hn::Store(hn::Set(quad, i / 4 < taps ? across.weights[i / 4][x] : 0), quad, to + i);
      to += values_in(taps);
    }
  }
};

/// The samples under one row of pixels, from column `left`, after vertical filtering.
struct Line {
  int left;
  int length;
  alignas(64) std::array<float, std::size_t{Block::width + Block::widest_vector} * most_taps * 4> values;

  HWY_INLINE Line(int first, int end) : left(first / run * run), length((end - left + run - 1) / run * run) {
    // The last pixel's vector may reach here, with weights of 0.
    std::fill_n(&values[4 * static_cast<std::size_t>(length)], 4 * run, 0);
  }
};

template <class Value>
HWY_INLINE void prefetch(const SampleRows<Value>& rows, int first, int end, const Line& line) {
  constexpr int samples_a_line = 64 / (4 * sizeof(Value));
  for (int row = first; row < end; ++row) {
    const Value* const* spans = &rows.spans[row * rows.spans_in_a_row];
    for (auto x = static_cast<unsigned>(line.left); x < static_cast<unsigned>(line.left + line.length);
         x += samples_a_line)
      hwy::Prefetch(spans[x / tile_side] + x % tile_side * 4);
  }
}

template <class Value>
HWY_INLINE void sum_down(const SampleRows<Value>& rows, const Taps& along, int y, int taps, Line& line) {
  const int left = line.left;
  const int right = left + line.length;
  std::array<Vec, most_taps> weights;
  for (int j = 0; j < taps; ++j) weights[j] = hn::Set(real, along.weights[j][y]);
  float* to = line.values.data();
  for (int span_index = left / tile_side; span_index * tile_side < right; ++span_index) {
    std::array<const Value*, most_taps> from;
    for (int j = 0; j < taps; ++j) from[j] = rows.spans[(along.first[y] + j) * rows.spans_in_a_row + span_index];
    const int start = span_index * tile_side;
    const std::ptrdiff_t end = std::min(right - start, tile_side);
    for (std::ptrdiff_t x = std::max(left - start, 0); x < end; x += run) {
#pragma GCC unroll 4
      for (int i = 0; i < 4 * run; i += lanes, to += lanes) {
        Vec sum = load(from[0] + 4 * x + i) * weights[0];
#pragma GCC unroll 6
        for (int j = 1; j < taps; ++j) sum = hn::MulAdd(load(from[j] + 4 * x + i), weights[j], sum);
        hn::Store(sum, real, to);
      }
    }
  }
}

/// The four planes of the vector of pixels from `x`.
HWY_INLINE Four filter(const Line& line, const SpreadTaps& across, int taps, int x) {
  const std::ptrdiff_t count = SpreadTaps::values_in(taps);
  const auto weighted = [&](int pixel, int from, int step) __attribute__((always_inline)) HWY_ATTR {
    const float* values = &line.values[across.starts[pixel]];
    const float* weights = &across.weights[pixel * count];
    Vec sum = load(values + from) * load(weights + from);
#pragma GCC unroll 4
    for (int i = from + step; i < count; i += step) sum = hn::MulAdd(load(values + i), load(weights + i), sum);
    return sum;
  };
#if HWY_TARGET == HWY_SCALAR
  return {weighted(x, 0, 4), weighted(x, 1, 4), weighted(x, 2, 4), weighted(x, 3, 4)};
#else
  // Quad q of vector i belongs to pixel 4q + i.
  const auto colours = [&](int i) __attribute__((always_inline)) HWY_ATTR {
    return sum_across([&](int pixel) __attribute__((always_inline))
                      HWY_ATTR { return weighted(x + i + pixel, 0, lanes); });
  };
  return transposed({colours(0), colours(1), colours(2), colours(3)});
#endif
}

template <class Value>
HWY_INLINE void upright(const SampleRows<Value>& rows, const GridMap& map, float later_share, Block& block) {
  const int width = block.rect.width;
  const int taps = taps_for(map);
  const Taps across(map, &Complex::re, map.right.re, width, taps);
  const Taps along(map, &Complex::im, map.down.im, block.rect.height, taps);
  // Pixels run backwards after a half turn.
  const auto [least, most] = std::minmax(across.first[0], across.first[width - 1]);
  Line line(least, most + taps);
  const Vec lateness = all(later_share - 0.5);
  with_constant<2, 3, 4, 5, 6>(taps, [&](auto tap_count) HWY_ATTR {
    const SpreadTaps spread(across, width, tap_count, line.left);
    // In the order of the samples' rows, which run up the picture unless it is flipped.
    const int height = block.rect.height;
    const auto row_at = [&](int i) { return map.down.im > 0 ? i : height - 1 - i; };
    for (int i = 0, fetched = along.first[row_at(0)]; i < height; ++i) {
      const int wanted = along.first[row_at(std::min(i + rows_ahead, height - 1))] + taps;
      if (!rows.in_cache) prefetch(rows, std::exchange(fetched, wanted), wanted, line);
      const int y = row_at(i);
      // Most rows of pixels touch one row of samples fewer than the most that any can.
      const int most_touched = tap_count;
      along.weights[taps - 1][y] == 0 ? sum_down(rows, along, y, most_touched - 1, line)
                                      : sum_down(rows, along, y, most_touched, line);
      write_row<Value>(
          [&](int x) __attribute__((always_inline)) HWY_ATTR { return filter(line, spread, tap_count, x); }, lateness,
          y, block);
    }
  });
}

void upright_floats(const SampleRows<float>& rows, const GridMap& map, Block& block) { upright(rows, map, 0, block); }

void upright_halves(const SampleRows<Half>& rows, const GridMap& map, float later_share, Block& block) {
  upright(rows, map, later_share, block);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(upright_floats);
HWY_EXPORT(upright_halves);

void resample_upright(const SampleRows<float>& rows, const GridMap& map, Block& block) {
  HWY_DYNAMIC_DISPATCH(upright_floats)(rows, map, block);
}

void resample_upright(const SampleRows<Half>& rows, const GridMap& map, float later_share, Block& block) {
  HWY_DYNAMIC_DISPATCH(upright_halves)(rows, map, later_share, block);
}

}  // namespace mandelreel
#endif
