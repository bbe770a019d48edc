// sRGB's transfer curve on SIMD vectors.

#if defined(MANDELREEL_COLOUR_PALETTE_SRGB_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_COLOUR_PALETTE_SRGB_INL_H
#undef MANDELREEL_COLOUR_PALETTE_SRGB_INL_H
#else
#define MANDELREEL_COLOUR_PALETTE_SRGB_INL_H
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Below the linear value `srgb_toe`, the curve is a straight line of slope `srgb_toe_slope`.
constexpr float srgb_toe = 0.0031308F;
constexpr float srgb_toe_slope = 12.92F;

/// Evaluates a polynomial of degree 7, given highest power first. Estrin's scheme shortens the dependency chain.
template <class Tag>
HWY_INLINE hn::Vec<Tag> polynomial(Tag tag, const std::array<float, 8>& terms, hn::Vec<Tag> x) {
  const auto pair = [&](std::size_t i)
                        HWY_ATTR { return hn::MulAdd(hn::Set(tag, terms[i]), x, hn::Set(tag, terms[i + 1])); };
  const auto square = x * x;
  return hn::MulAdd(hn::MulAdd(pair(0), square, pair(2)), square * square, hn::MulAdd(pair(4), square, pair(6)));
}

/// Encodes linear light from 0 to 1 as sRGB, to within 0.2 of a 16-bit level.
template <class Tag>
HWY_INLINE hn::Vec<Tag> encode_srgb(Tag tag, hn::Vec<Tag> linear) {
  // A polynomial in the fourth root of `linear`: a least-squares fit at Chebyshev points.
  constexpr std::array<float, 8> terms{-0.0719658426F, 0.376334839F, -0.865389785F, 1.17733616F,
                                       -1.13820809F,   1.45586885F,  0.124537033F,  -0.0585134138F};
  return hn::IfThenElse(linear <= hn::Set(tag, srgb_toe), linear * hn::Set(tag, srgb_toe_slope),
                        polynomial(tag, terms, hn::Sqrt(hn::Sqrt(linear))));
}

/// A faster `encode_srgb`, with one square root in place of two, to within a seventh of a 10-bit level.
template <class Tag>
HWY_INLINE hn::Vec<Tag> encode_srgb_roughly(Tag tag, hn::Vec<Tag> linear) {
  constexpr std::array<float, 8> terms{1.3533866F, -5.75769545F, 10.2017113F, -9.8334612F,
                                       5.7287796F, -2.25681183F, 1.60731472F, -0.0432236904F};
  return hn::IfThenElse(linear <= hn::Set(tag, srgb_toe), linear * hn::Set(tag, srgb_toe_slope),
                        polynomial(tag, terms, hn::Sqrt(linear)));
}

/// Decodes sRGB from 0 to 1 to linear light, to within a 16-bit level.
template <class Tag>
HWY_INLINE hn::Vec<Tag> decode_srgb(Tag tag, hn::Vec<Tag> encoded) {
  // The power 2.4 is a square, times the power 0.8 of a root.
  constexpr std::array<float, 8> terms{0.129427871F, -0.696990985F, 1.63441777F, -2.20567625F,
                                       1.93163494F,  -1.24715161F,  1.42599467F, 0.0283435889F};
  const auto base = hn::MulAdd(encoded, hn::Set(tag, 1 / 1.055F), hn::Set(tag, 0.055F / 1.055F));
  return hn::IfThenElse(encoded <= hn::Set(tag, srgb_toe * srgb_toe_slope), encoded * hn::Set(tag, 1 / srgb_toe_slope),
                        base * base * polynomial(tag, terms, hn::Sqrt(base)));
}

}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
