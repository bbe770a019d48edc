#include "image/quantise.h"

#include <cstring>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/quantise.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int period = 64;
constexpr std::size_t period_floats = std::size_t{4} * period;
constexpr hn::CappedTag<float, 16> real;

/// sRGB's curve at a value, given its fourth root too.
HWY_INLINE auto encode(hn::Vec<decltype(real)> linear, hn::Vec<decltype(real)> root) {
  // A least-squares fit at Chebyshev points, highest power first, summed in pairs to shorten the chain.
  constexpr std::array<float, 8> terms{-0.0719658426F, 0.376334839F, -0.865389785F, 1.17733616F,
                                       -1.13820809F,   1.45586885F,  0.124537033F,  -0.0585134138F};
  const auto pair = [&](std::size_t i)
                        HWY_ATTR { return hn::MulAdd(hn::Set(real, terms[i]), root, hn::Set(real, terms[i + 1])); };
  const auto square = root * root;
  const auto curve =
      hn::MulAdd(hn::MulAdd(pair(0), square, pair(2)), square * square, hn::MulAdd(pair(4), square, pair(6)));
  return hn::IfThenElse(linear <= hn::Set(real, 0.0031308F), linear * hn::Set(real, 12.92F), curve);
}

/// Each row twice over, so that a run can start anywhere in it. The thresholds stop short of 0
/// and 1, so a colour that a level holds exactly is never dithered.
const float* thresholds(int x, int y) {
  static const std::vector<float> table = [] {
    std::vector<float> rows;
    for (int i = 0; i < period * 2 * period; ++i)
      rows.insert(rows.end(), 4, 0.02F + 0.96F * dither_at(i, i / (2 * period)));
    return rows;
  }();
  return &table[static_cast<std::size_t>(y % period) * 2 * period_floats + static_cast<std::size_t>(x % period) * 4];
}

template <class Channel>
HWY_INLINE void quantise_run(const float* linear, std::size_t count, const float* dither, float gain,
                             std::uint8_t* out) {
  const hn::RebindToSigned<decltype(real)> whole;
  const hn::Rebind<Channel, decltype(real)> narrow;
  const auto scale = hn::Set(real, gain * std::numeric_limits<Channel>::max());
  // In three short loops, whose steps the processor can overlap. One long one waits on its own results.
  std::array<float, period_floats> values;
  const auto light = [&](std::size_t i) HWY_ATTR { return hn::Max(hn::LoadU(real, linear + i), hn::Zero(real)); };
  for (std::size_t i = 0; i < count; i += hn::Lanes(real)) hn::StoreU(hn::Sqrt(hn::Sqrt(light(i))), real, &values[i]);
  for (std::size_t i = 0; i < count; i += hn::Lanes(real)) {
    const auto threshold = dither != nullptr ? hn::LoadU(real, dither + i) : hn::Set(real, 0.5F);
    hn::StoreU(hn::MulAdd(encode(light(i), hn::LoadU(real, &values[i])), scale, threshold), real, &values[i]);
  }
  std::array<Channel, period_floats> levels;
  for (std::size_t i = 0; i < count; i += hn::Lanes(real)) {
    hn::StoreU(hn::DemoteTo(narrow, hn::ConvertTo(whole, hn::LoadU(real, &values[i]))), narrow, &levels[i]);
  }
  if (count == period_floats) {
    std::memcpy(out, levels.data(), sizeof levels);
  } else {
    std::memcpy(out, levels.data(), count * sizeof(Channel));
  }
}

void quantise_rows(const Rgba* linear, std::size_t stride, const Rect& rect, Exposure exposure, Picture& picture) {
  for (int y = rect.y; y < rect.bottom(); ++y, linear += stride) {
    for (int x = rect.x; x < rect.right(); x += period) {
      const auto* from = reinterpret_cast<const float*>(linear + (x - rect.x));
      const auto count = 4 * static_cast<std::size_t>(std::min(period, rect.right() - x));
      if (picture.bits == 8) {
        quantise_run<std::uint8_t>(from, count, exposure.dither ? thresholds(x, y) : nullptr, exposure.gain,
                                   picture.pixel(x, y));
      } else {
        quantise_run<std::uint16_t>(from, count, nullptr, exposure.gain, picture.pixel(x, y));
      }
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(quantise_rows);

float dither_at(int x, int y) {
  const auto fraction = [](double v) { return v - std::floor(v); };
  return static_cast<float>(fraction(52.9829189 * fraction(0.06711056 * (x % 64) + 0.00583715 * (y % 64))));
}

void quantise(const Rgba* linear, std::size_t stride, const Rect& rect, Exposure exposure, Picture& picture) {
  HWY_DYNAMIC_DISPATCH(quantise_rows)(linear, stride, rect, exposure, picture);
}

}  // namespace mandelreel
#endif
