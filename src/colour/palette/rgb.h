#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mandelreel {

/// Three channels of one colour space.
template <class Space>
struct Triple {
  double x = 0;
  double y = 0;
  double z = 0;

  friend bool operator==(const Triple&, const Triple&) = default;
  friend Triple operator+(Triple a, Triple b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Triple operator*(Triple a, double k) { return {a.x * k, a.y * k, a.z * k}; }
  friend Triple mix(Triple a, Triple b, double share) { return a + (b + a * -1) * share; }
};

using Srgb = Triple<struct SrgbSpace>;      ///< Red, green and blue as files hold them, 0 to 1.
using Linear = Triple<struct LinearSpace>;  ///< Red, green and blue in linear light, with sRGB's primaries.
using Oklab = Triple<struct OklabSpace>;    ///< Lightness, a and b: Björn Ottosson's perceptual space.

/// A colour from channels that run from 0 to 255.
inline Srgb srgb_bytes(double red, double green, double blue) { return {red / 255, green / 255, blue / 255}; }

Linear to_linear(Srgb colour);
/// Clips to the sRGB gamut.
Linear to_linear(Oklab colour);
Srgb to_srgb(Linear colour);
Oklab to_oklab(Linear colour);

/// Reads `#rgb`, `#rrggbb`, `rgb(r, g, b)` and CSS's names, in any letter case.
std::optional<Srgb> parse_colour(std::string_view text);
std::string hex_colour(Srgb colour);

/// A colour with its straight alpha, from 0 for clear to 1 for opaque.
struct Rgba {
  Srgb colour;
  double alpha = 1;
};

/// Reads what `parse_colour` does, and `#rgba`, `#rrggbbaa`, `rgba(r, g, b, a)` and `transparent`.
std::optional<Rgba> parse_rgba(std::string_view text);
/// `#rrggbb`, or `#rrggbbaa` unless the colour is opaque.
std::string hex_colour(Srgb colour, double alpha);

}  // namespace mandelreel
