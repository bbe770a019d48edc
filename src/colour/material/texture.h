#pragma once

#include <array>
#include <vector>

namespace mandelreel {

/// An image that repeats in both directions, at every level of detail.
class Texture {
 public:
  using Texel = std::array<float, 3>;  ///< In linear light.

  /// Row by row from the top.
  Texture(std::vector<Texel> texels, int width, int height);

  /// At a point in widths and heights from the top left, averaged over a footprint in the same measures.
  [[nodiscard]] Texel at(double u, double v, double width, double height) const;

 private:
  struct Level {
    std::vector<Texel> texels;
    int width;
    int height;

    [[nodiscard]] Texel at(double u, double v) const;
  };

  std::vector<Level> levels_;  ///< Each half as fine as the last, down to one texel.
};

}  // namespace mandelreel
