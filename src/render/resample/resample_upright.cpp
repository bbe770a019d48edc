// The filter is separable: rows are summed into a line, and each vector of pixels then picks its
// taps out of the few vectors of that line that lie under it.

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

/// How many rows of pixels ahead their samples are fetched.
constexpr int rows_ahead = 3;

/// For a run of pixels, the first sample that each touches along one axis, and every tap's weight.
struct Taps {
  alignas(64) std::array<std::int32_t, Block::width> first;
  alignas(64) std::array<std::array<float, Block::width>, most_taps> weights;

  HWY_INLINE Taps(double start, double step, int pixels, double footprint, int taps) {
    const Box box(footprint, taps);
    for (int i = 0; i < pixels; i += lanes) {
      const Box::Start place = box.at(Box::pixels(i, pixels), start, step);
      hn::Store(hn::ConvertTo(whole, place.first), whole, &first[i]);
      for (int k = 0; k < taps; ++k) hn::Store(box.weight(place, k), real, &weights[k][i]);
    }
  }
};

/// The samples from `left` of one row of pixels, summed down.
struct Line {
  static constexpr std::size_t capacity = std::size_t{Block::width + Block::widest_vector} * most_taps;

  int left = 0;
  int length = 0;
  alignas(64) std::array<std::array<float, capacity>, 3> channels;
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
HWY_INLINE void sum_down(const SampleRows<Value>& rows, const Taps& along, int y, auto tap_count, Vec lateness,
                         Line& line) {
  const int taps = tap_count;
  const int left = line.left;
  const int right = left + line.length;
  for (int span_index = left / tile_side; span_index * tile_side < right; ++span_index) {
    std::array<const Value*, most_taps> from;
    for (int j = 0; j < taps; ++j) from[j] = rows.spans[(along.first[y] + j) * rows.spans_in_a_row + span_index];
    const int start = span_index * tile_side;
    for (int x = std::max(left, start), end = std::min(right, start + tile_side); x < end; x += lanes) {
      Four sums{all(0), all(0), all(0), all(0)};
#pragma GCC unroll 4
      for (int j = 0; j < taps; ++j) {
        const Vec weight = hn::Set(real, along.weights[j][y]);
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i) {
          const Vec samples = load(from[j] + 4 * (x - start) + i * lanes);
          sums[i] = j == 0 ? samples * weight : hn::MulAdd(samples, weight, sums[i]);
        }
      }
      const std::array<Vec, 3> colour = colour_of<Value>(in_planes(sums), lateness);
      for (std::size_t channel = 0; channel < colour.size(); ++channel)
        hn::Store(colour[channel], real, &line.channels[channel][x - left]);
    }
  }
}

/// The first sample that a vector of pixels touches. They run backwards after a half turn.
HWY_INLINE int base_of(const Taps& across, int x) { return std::min(across.first[x], across.first[x + lanes - 1]); }

HWY_INLINE void sum_across(const Line& line, const Taps& across, auto tap_count, auto vector_count, int y,
                           Block& block) {
  const int taps = tap_count;
  const int vectors = vector_count;
  for (int x = 0, width = block.rect.width; x < width; x += lanes) {
    const int base = base_of(across, x);
    const auto first = hn::Load(whole, &across.first[x]) - hn::Set(whole, base);
    std::array<hn::Vec<decltype(real)>, 3> sums{hn::Zero(real), hn::Zero(real), hn::Zero(real)};
#pragma GCC unroll 4
    for (int k = 0; k < taps; ++k) {
      const auto sample = first + hn::Set(whole, k);
      const auto lane = hn::IndicesFromVec(real, sample & hn::Set(whole, lanes - 1));
#pragma GCC unroll 3
      for (std::size_t channel = 0; channel < sums.size(); ++channel) {
        const float* under = &line.channels[channel][base - line.left];
        auto picked = hn::TableLookupLanes(hn::LoadU(real, under), lane);
#pragma GCC unroll 4
        for (int v = 1; v < vectors; ++v) {
          picked = hn::IfThenElse(hn::RebindMask(real, sample > hn::Set(whole, v * lanes - 1)),
                                  hn::TableLookupLanes(hn::LoadU(real, under + v * lanes), lane), picked);
        }
        sums[channel] = hn::MulAdd(picked, hn::Load(real, &across.weights[k][x]), sums[channel]);
      }
    }
    for (int channel = 0; channel < 3; ++channel) hn::Store(sums[channel], real, block.row(channel, y) + x);
  }
}

template <class Value>
HWY_INLINE void upright(const SampleRows<Value>& rows, const GridMap& map, float later_share, Block& block) {
  const int width = block.rect.width;
  const int taps = taps_for(map);
  const Complex start = map.at(0.5, 0.5);
  const Taps across(start.re, map.right.re, width, map.footprint(), taps);
  const Taps along(start.im, map.down.im, block.rect.height, map.footprint(), taps);
  int widest = 0;
  for (int x = 0; x < width; x += lanes)
    widest = std::max(widest, std::abs(across.first[x + lanes - 1] - across.first[x]));
  const auto [least, most] = std::minmax(across.first[0], across.first[width - 1]);
  Line line;
  line.left = least / lanes * lanes;
  line.length = most + taps - line.left;
  with_constant<3, 4>(taps, [&](auto tap_count) HWY_ATTR {
    with_constant<2, 3>((widest + taps - 1) / lanes + 1, [&](auto vectors) HWY_ATTR {
      // In the order of the samples' rows, which run up the picture unless it is flipped.
      const int height = block.rect.height;
      const auto row_at = [&](int i) { return map.down.im > 0 ? i : height - 1 - i; };
      for (int i = 0, fetched = along.first[row_at(0)]; i < height; ++i) {
        const int wanted = along.first[row_at(std::min(i + rows_ahead, height - 1))] + taps;
        if (!rows.in_cache) prefetch(rows, std::exchange(fetched, wanted), wanted, line);
        sum_down(rows, along, row_at(i), tap_count, all(later_share - 0.5), line);
        sum_across(line, across, tap_count, vectors, row_at(i), block);
      }
    });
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
