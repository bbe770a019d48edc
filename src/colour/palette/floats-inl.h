// Shorthands for full-width SIMD vectors of floats.

#if defined(MANDELREEL_COLOUR_PALETTE_FLOATS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_COLOUR_PALETTE_FLOATS_INL_H
#undef MANDELREEL_COLOUR_PALETTE_FLOATS_INL_H
#else
#define MANDELREEL_COLOUR_PALETTE_FLOATS_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> floats;
using Floats = hn::Vec<decltype(floats)>;

/// A vector with `value` in every lane.
HWY_INLINE Floats every(double value) { return hn::Set(floats, static_cast<float>(value)); }

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
