#include "colour/material/blend_mode.h"

#include <random>

#include "base/text.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

// The slow twin, step by step as the W3C's "Compositing and Blending" defines it.
using Rgb = std::array<double, 3>;

double lum(const Rgb& c) { return 0.3 * c[0] + 0.59 * c[1] + 0.11 * c[2]; }
double sat(const Rgb& c) { return std::ranges::max(c) - std::ranges::min(c); }

Rgb with_lum(Rgb c, double wanted) {
  const double shift = wanted - lum(c);
  for (double& value : c) value += shift;
  const auto [low, high] = std::ranges::minmax(c);
  for (double& value : c) {
    if (low < 0) value = wanted + (value - wanted) * wanted / (wanted - low);
    if (high > 1) value = wanted + (value - wanted) * (1 - wanted) / (high - wanted);
  }
  return c;
}

Rgb with_sat(Rgb c, double wanted) {
  const auto [low, high] = std::ranges::minmax(c);
  for (double& value : c) value = high > low ? (value - low) * wanted / (high - low) : 0;
  return c;
}

double separable(BlendMode mode, double b, double s) {
  const double lifted = b <= 0.25 ? ((16 * b - 12) * b + 4) * b : std::sqrt(b);
  const std::array results{s,
                           b * s,
                           b + s - b * s,
                           b <= 0.5 ? 2 * b * s : 1 - 2 * (1 - b) * (1 - s),
                           s <= 0.5 ? b - (1 - 2 * s) * b * (1 - b) : b + (2 * s - 1) * (lifted - b),
                           std::min(1.0, b + s)};
  return results.at(static_cast<std::size_t>(mode));
}

Rgb blended_slowly(BlendMode mode, const Rgb& b, const Rgb& s) {
  if (mode == BlendMode::hue) return with_lum(with_sat(s, sat(b)), lum(b));
  if (mode == BlendMode::saturation) return with_lum(with_sat(b, sat(s)), lum(b));
  if (mode == BlendMode::luminosity) return with_lum(b, lum(s));
  return {separable(mode, b[0], s[0]), separable(mode, b[1], s[1]), separable(mode, b[2], s[2])};
}

TEST(BlendModes, AreThoseOfCss) {
  std::mt19937 random(1);
  std::vector<Colours> pair(3);
  for (Colours& colours : pair) {
    for (Plane<float>& plane : colours)
      std::ranges::generate(plane, [&] { return static_cast<float>(random() % 9) / 8; });
  }
  const auto at = [&](std::size_t which, std::size_t i) {
    return Rgb{pair[which][0][i], pair[which][1][i], pair[which][2][i]};
  };
  for_each_target([&] {
    for (std::size_t mode = 0; mode < words(blend_mode_names).size(); ++mode) {
      pair[2] = pair[0];
      blend_colours(static_cast<BlendMode>(mode), 0.75, pair[1], pair[2]);
      for (std::size_t i = 0; i < tile_area; i += 3) {
        const Rgb expected = blended_slowly(static_cast<BlendMode>(mode), at(0, i), at(1, i));
        for (std::size_t k = 0; k < 3; ++k)
          ASSERT_NEAR(at(2, i)[k], std::lerp(at(0, i)[k], expected[k], 0.75), 1e-4) << mode;
      }
    }
  });
}

}  // namespace
}  // namespace mandelreel::testing
