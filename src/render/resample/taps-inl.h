// The weights of the filters, for the two resamplers.

#if defined(MANDELREEL_RENDER_RESAMPLE_TAPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_RENDER_RESAMPLE_TAPS_INL_H
#undef MANDELREEL_RENDER_RESAMPLE_TAPS_INL_H
#else
#define MANDELREEL_RENDER_RESAMPLE_TAPS_INL_H
#endif

#include <hwy/highway.h>

#include "base/with_constant-inl.h"
#include "colour/shading/quads-inl.h"
#include "render/resample/resample.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {

static_assert(run_alignment == Block::widest_vector);

/// A vector of consecutive pixel indices from `first`, clamped to `count` − 1.
HWY_INLINE Vec pixels_from(int first, int count) { return hn::Min(hn::Iota(real, 0) + all(first), all(count - 1)); }

/// The weight of each tap along one axis, for each pixel of a run.
using TapWeights = std::array<std::array<float, Block::width>, most_taps>;

/// A map's filter along one axis, as a run of pixels moves along it.
class AxisFilter {
 public:
  HWY_INLINE explicit AxisFilter(const GridMap& map)
      : smooth_(map.smooth),
        reach_(map.reach()),
        per_sample_(static_cast<float>(1 / (smooth_ ? reach_ : map.footprint()))),
        lobe_(smooth_ ? static_cast<float>(map.kernel().lobe) : 0) {}

  /// Stores the weights of a vector of `pixels` at index `at`, and returns the first sample that each reads. Pixel 0 is
  /// centred on `start`, and pixels are `step` samples apart. `keep(weight, sample)` may set a smooth filter's weight
  /// to 0.
  HWY_INLINE Vec weigh(Vec pixels, double start, double step, int taps, TapWeights& weights, int at,
                       const auto& keep) const {
    const Vec edge = hn::MulAdd(pixels, all(step), all(start - reach_ + 1));
    const Vec first = hn::Floor(edge);
    if (!smooth_) {
      // The start of sample `first` minus the start of the box, in box widths. A tap beyond the box gets exactly 0.
      const Vec lead = (first - edge) * all(per_sample_);
      Vec covered = all(0);
#pragma GCC unroll 6
      for (int k = 1; k <= taps; ++k) {
        const Vec next = k == taps ? all(1) : hn::Min(lead + all(static_cast<float>(k) * per_sample_), all(1));
        hn::Store(next - covered, real, &weights[k - 1][at]);
        covered = next;
      }
      return first;
    }
    const Vec lead = hn::MulAdd(first - edge, all(per_sample_), all(per_sample_ - 1));
    std::array<Vec, most_taps> raw;
    Vec sum = all(1e-20);
#pragma GCC unroll 6
    for (int k = 0; k < taps; ++k) {
      const Vec away = lead + all(static_cast<float>(k) * per_sample_);
      const Vec rest = hn::ZeroIfNegative(hn::NegMulAdd(away, away, all(1)));
      raw[k] = keep(rest * rest * hn::MulAdd(rest, all(lobe_), all(1 - lobe_)), first + all(k));
      sum += raw[k];
    }
    const Vec share = all(1) / sum;
#pragma GCC unroll 6
    for (int k = 0; k < taps; ++k) hn::Store(raw[k] * share, real, &weights[k][at]);
    return first;
  }

 private:
  bool smooth_;
  double reach_;
  float per_sample_;  ///< One sample, in widths of the box or in radii of the kernel.
  float lobe_;
};

#if HWY_TARGET != HWY_SCALAR

/// The colours of pixels 0, 4, 8 and so on, side by side. `pixel(i)` gives a vector whose quads (groups of four lanes)
/// add up to the colour of pixel i.
HWY_INLINE Vec sum_across(const auto& pixel) {
  const auto in_pairs = [](Vec a, Vec b) HWY_ATTR {
    return hn::OddEvenBlocks(b, a) + hn::SwapAdjacentBlocks(hn::OddEvenBlocks(a, b));
  };
  const auto in_halves = [](Vec a, Vec b)
                             HWY_ATTR { return hn::ConcatLowerLower(real, b, a) + hn::ConcatUpperUpper(real, b, a); };
  if constexpr (quads == 4) return in_pairs(in_halves(pixel(0), pixel(8)), in_halves(pixel(4), pixel(12)));
  return quads == 2 ? in_pairs(pixel(0), pixel(4)) : pixel(0);
}

#endif

/// Fills a row of a block. `filter(x)` gives the four planes of the vector of pixels from x.
template <class Value>
HWY_INLINE void write_row(const auto& filter, Vec lateness, int y, Block& block) {
  const int width = block.rect.width;
  alignas(64) std::array<float, Block::width> fourth;
  const std::array<float*, 4> rows{block.row(0, y), block.row(1, y), block.row(2, y), fourth.data()};
  for (int x = 0; x < width; x += lanes) {
    const Four planes = filter(x);
    // A kernel's negative lobe must not give negative light.
#pragma GCC unroll 4
    for (std::size_t i = 0; i < rows.size(); ++i) store(i < 3 ? hn::Max(planes[i], all(0)) : planes[i], rows[i] + x);
  }
  if constexpr (std::is_same_v<Value, Half>) {
    // In a loop of its own, the processor overlaps the divisions.
    for (int x = 0; x < width; x += lanes) {
      const std::array<Vec, 3> colour =
          from_baked({load(rows[0] + x), load(rows[1] + x), load(rows[2] + x), load(rows[3] + x)}, lateness);
#pragma GCC unroll 3
      for (std::size_t i = 0; i < colour.size(); ++i) store(colour[i], rows[i] + x);
    }
  }
}

}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
