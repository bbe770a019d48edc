#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/image/shrink.h"

namespace mandelreel {

/// The colour space that an image file declares for its pixel values. The default is sRGB.
struct ColourSpace {
  /// The CIE x and y of white, red, green and blue.
  using Chromaticities = std::array<double, 8>;
  enum class Curve { srgb, power, pq, hlg };

  Curve curve = Curve::srgb;
  double gamma = 1;  ///< For `Curve::power`: light is the value to this power.
  std::optional<Chromaticities> chromaticities{};
  std::string icc_profile{};  ///< An ICC profile's bytes. A usable profile overrides the other members.

  /// The colour space with these ITU-T H.273 codes for primaries and transfer curve, which video and PNG use.
  static ColourSpace of_code_points(int primaries, int transfer);
};

/// A pixel as a file holds it, from 0 to 65535: red, green, blue and opacity, or the four CMYK inks.
using StoredPixel = std::array<std::uint16_t, 4>;

/// Turns stored pixels into linear light with sRGB's primaries, and their opacity. What sRGB cannot show is clipped.
class LinearConverter {
 public:
  /// `inks` is whether the stored pixels are CMYK.
  LinearConverter(const ColourSpace& space, bool inks);

  /// Whether the ICC profile is ignored, because it is damaged or is for other channels.
  [[nodiscard]] bool ignores_profile() const { return ignores_profile_; }

  /// Converts a row of pixels, and may overwrite `stored`.
  void convert(std::span<StoredPixel> stored, std::span<FloatPixel> linear) const;

 private:
  bool use_profile(const std::string& bytes);

  bool inks_;
  bool ignores_profile_ = false;
  std::shared_ptr<void> to_srgb_;  ///< LittleCMS's transform, for a profile that is more than curves and a matrix.
  std::array<std::vector<float>, 3> curves_;    ///< For each channel, the linear light of each stored value.
  std::optional<std::array<float, 9>> matrix_;  ///< From the file's primaries to sRGB's, in linear light, row by row.
};

}  // namespace mandelreel
