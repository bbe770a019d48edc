// From linear light with sRGB's primaries, where white is 1, to BT.2100's signals.

#if defined(MANDELREEL_RENDER_OUTPUT_HDR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_RENDER_OUTPUT_HDR_INL_H
#undef MANDELREEL_RENDER_OUTPUT_HDR_INL_H
#else
#define MANDELREEL_RENDER_OUTPUT_HDR_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "io/image/raster.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// BT.2020's weights of red and blue in luminance, and in luma.
constexpr double hdr_red_weight = 0.2627;
constexpr double hdr_blue_weight = 0.0593;

template <class Tag>
struct HdrCurves {
  using V = hn::Vec<Tag>;

  static HWY_INLINE V all(double value) { return hn::Set(Tag(), static_cast<float>(value)); }
  static HWY_INLINE V power(V base, double exponent) { return hn::Exp(Tag(), hn::Log(Tag(), base) * all(exponent)); }

  /// Converts light to BT.2020's primaries (by the matrix of BT.2087), as shares of `hdr_peak` that are never quite 0.
  static HWY_INLINE std::array<V, 3> widened(V red, V green, V blue) {
    const auto mixed = [&](double r, double g, double b) HWY_ATTR {
      return hn::Clamp((red * all(r) + green * all(g) + blue * all(b)) * all(hdr_white / hdr_peak), all(1e-12), all(1));
    };
    return {mixed(0.627404, 0.329283, 0.043313), mixed(0.069097, 0.919541, 0.011362),
            mixed(0.016391, 0.088013, 0.895596)};
  }

  static HWY_INLINE void to_pq(std::array<V, 3>& colour) {
    for (V& value : colour) {
      const V root = power(value * all(hdr_peak / 10000), 2610.0 / 16384);
      value = power((all(3424.0 / 4096) + root * all(2413.0 / 128)) / (all(1) + root * all(2392.0 / 128)), 2523.0 / 32);
    }
  }

  /// Encodes light as the HLG signal that a display of `hdr_peak` nits turns back into it, with its system gamma of
  /// 1.2.
  static HWY_INLINE void to_hlg(std::array<V, 3>& colour) {
    const V luminance = colour[0] * all(hdr_red_weight) + colour[1] * all(1 - hdr_red_weight - hdr_blue_weight) +
                        colour[2] * all(hdr_blue_weight);
    const V gain = power(luminance, 1 / 1.2 - 1);
    for (V& value : colour) {
      const V film = hn::Min(value * gain, all(1));
      const V upper =
          hn::Log(Tag(), hn::Max(film * all(12) - all(0.28466892), all(0.5))) * all(0.17883277) + all(0.55991073);
      value = hn::IfThenElse(film <= all(1.0 / 12), hn::Sqrt(film * all(3)), upper);
    }
  }
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
