// The weights of a box filter, for the two resamplers.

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

/// A box filter along one axis, as a run of pixels moves along it.
class Box {
 public:
  /// The first sample that each of a vector of pixels touches, and where their boxes start.
  struct Start {
    Vec first;
    Vec lead;  ///< The start of sample `first` minus the start of the box, in box widths. It is 0 or less.
  };

  HWY_INLINE Box(double footprint, int taps)
      : half_(footprint / 2), per_sample_(static_cast<float>(1 / footprint)), taps_(taps) {}

  /// Where the boxes of a vector of pixels start. Pixel 0 is centred on `start`, and pixels are `step` samples apart.
  [[nodiscard]] HWY_INLINE Start at(Vec pixels, double start, double step) const {
    const Vec edge = hn::MulAdd(pixels, all(step), all(start - half_ + 0.5));
    const Vec first = hn::Floor(edge);
    return {first, (first - edge) * all(per_sample_)};
  }

  /// The weight of tap `k`, which is exactly 0 beyond the box.
  [[nodiscard]] HWY_INLINE Vec weight(const Start& place, int k) const {
    return k >= taps_ ? all(0) : covered(place, k + 1) - covered(place, k);
  }

  /// A vector of consecutive pixel indices from `first`, clamped to `count` − 1.
  static HWY_INLINE Vec pixels(int first, int count) { return hn::Min(hn::Iota(real, 0) + all(first), all(count - 1)); }

 private:
  [[nodiscard]] HWY_INLINE Vec covered(const Start& place, int taps) const {
    if (taps == 0 || taps == taps_) return all(taps == 0 ? 0 : 1);
    return hn::Min(place.lead + all(static_cast<float>(taps) * per_sample_), all(1));
  }

  double half_;
  float per_sample_;
  int taps_;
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
#pragma GCC unroll 4
    for (std::size_t i = 0; i < rows.size(); ++i) store(planes[i], rows[i] + x);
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
