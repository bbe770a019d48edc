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

/// What a file says its values mean. By default they are sRGB.
struct ColourSpace {
  /// x and y of white, red, green and blue.
  using Chromaticities = std::array<double, 8>;
  enum class Curve { srgb, power, pq, hlg };

  Curve curve = Curve::srgb;
  double gamma = 1;  ///< For `Curve::power`: light is the value to this power.
  std::optional<Chromaticities> chromaticities{};
  std::string icc_profile{};  ///< If it can be used, it replaces the above.

  /// From the numbers that ITU-T H.273 gives to primaries and transfer curves, which video and PNG use.
  static ColourSpace of_code_points(int primaries, int transfer);
};

/// A pixel as a file holds it, from 0 to 65535: red, green, blue and opacity, or the four inks.
using StoredPixel = std::array<std::uint16_t, 4>;

/// Turns stored pixels into linear light with sRGB's primaries, and their opacity. What sRGB cannot show is clipped.
class LinearConverter {
 public:
  LinearConverter(const ColourSpace& space, bool inks);

  /// Whether the space has a profile that is damaged or is for other channels, and so is not used.
  [[nodiscard]] bool ignores_profile() const { return ignores_profile_; }

  /// It may overwrite `stored`.
  void convert(std::span<StoredPixel> stored, std::span<FloatPixel> linear) const;

 private:
  bool use_profile(const std::string& bytes);

  bool inks_;
  bool ignores_profile_ = false;
  std::shared_ptr<void> to_srgb_;  ///< LittleCMS's transform, for a profile that is more than curves and a matrix.
  std::array<std::vector<float>, 3> curves_;    ///< The light of each stored value, for each channel.
  std::optional<std::array<float, 9>> matrix_;  ///< From that light to sRGB's primaries, row by row.
};

}  // namespace mandelreel
