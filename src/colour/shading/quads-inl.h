// SIMD helpers for samples of four interleaved channels. A *quad* is the four adjacent lanes that hold one sample.

#if defined(MANDELREEL_COLOUR_SHADING_QUADS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_COLOUR_SHADING_QUADS_INL_H
#undef MANDELREEL_COLOUR_SHADING_QUADS_INL_H
#else
#define MANDELREEL_COLOUR_SHADING_QUADS_INL_H
#endif

#include <hwy/highway.h>

#include "colour/shading/lit_samples.h"
#include "colour/shading/shaded_tile.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, run_alignment> real;
constexpr hn::RebindToSigned<decltype(real)> whole;
constexpr int lanes = static_cast<int>(hn::MaxLanes(real));
/// The number of quads in a vector. The portable target has one lane, and so no quads.
constexpr int quads = lanes / 4;

using Vec = hn::Vec<decltype(real)>;
using Four = std::array<Vec, 4>;

HWY_INLINE Vec all(double value) { return hn::Set(real, static_cast<float>(value)); }

HWY_INLINE Vec load(const float* from) { return hn::LoadU(real, from); }
HWY_INLINE Vec load(const Half* from) {
  return hn::PromoteTo(
      real, hn::LoadU(hn::Rebind<hwy::float16_t, decltype(real)>(), reinterpret_cast<const hwy::float16_t*>(from)));
}

HWY_INLINE void store(Vec value, float* to) { hn::StoreU(value, real, to); }
HWY_INLINE void store(Vec value, Half* to) {
  const hn::Rebind<hwy::float16_t, decltype(real)> half;
  hn::StoreU(hn::DemoteTo(half, value), half, reinterpret_cast<hwy::float16_t*>(to));
}

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE Four interleaved(const Four& planes) { return planes; }
HWY_INLINE Four in_planes(const Four& samples) { return samples; }

#else

/// A 4 × 4 transposition within each quad.
HWY_INLINE Four transposed(const Four& rows) {
  const Vec even_low = hn::InterleaveLower(real, rows[0], rows[2]);
  const Vec odd_low = hn::InterleaveLower(real, rows[1], rows[3]);
  const Vec even_high = hn::InterleaveUpper(real, rows[0], rows[2]);
  const Vec odd_high = hn::InterleaveUpper(real, rows[1], rows[3]);
  return {hn::InterleaveLower(real, even_low, odd_low), hn::InterleaveUpper(real, even_low, odd_low),
          hn::InterleaveLower(real, even_high, odd_high), hn::InterleaveUpper(real, even_high, odd_high)};
}

/// Transposes the lanes of each vector, read as rows of `Columns`.
template <int Columns>
HWY_INLINE Four dealt(const Four& vectors) {
  if (quads == 1) return vectors;
  alignas(64) static constexpr auto order = [] {
    std::array<std::int32_t, lanes> from{};
    for (int i = 0; i < lanes; ++i) from[i] = i % (lanes / Columns) * Columns + i / (lanes / Columns);
    return from;
  }();
  const auto deal = [](Vec one) HWY_ATTR { return hn::TableLookupLanes(one, hn::SetTableIndices(real, order.data())); };
  return {deal(vectors[0]), deal(vectors[1]), deal(vectors[2]), deal(vectors[3])};
}

/// `interleaved` turns a vector for each channel into interleaved samples, and `in_planes` is its inverse. Both take
/// fewer shuffles than Highway's own interleaving.
HWY_INLINE Four interleaved(const Four& planes) { return transposed(dealt<quads>(planes)); }
HWY_INLINE Four in_planes(const Four& samples) { return dealt<4>(transposed(samples)); }

#endif

/// The red, green and blue of `ShadedTile` samples at one moment, from their four channels. `lateness` runs from −½ at
/// the earlier light map to ½ at the later.
HWY_INLINE std::array<Vec, 3> from_baked(const Four& planes, Vec lateness) {
  const Vec factor = hn::MulAdd(lateness, planes[3] / (planes[0] + planes[1] + (planes[2] + all(1e-12))), all(1));
  return {planes[0] * factor, planes[1] * factor, planes[2] * factor};
}

}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
