#pragma once

#include <array>
#include <vector>

#include "base/numeric/complex.h"
#include "io/image/picture.h"

namespace mandelreel {

/// Lines with round ends, and discs. Lengths are in pixels, from the picture's top left corner.
struct Shapes {
  struct Disc {
    Complex centre;
    double radius = 0;
  };

  double line_width = 1;
  /// Each line's two ends, which may lie any finite distance outside the picture.
  std::vector<std::array<Complex, 2>> lines;
  std::vector<Disc> discs;
};

/// How much of each pixel of a rectangle is covered, from 0 to 255.
struct Coverage {
  Rect rect;
  std::vector<std::uint8_t> levels;
};

/// Rasterises the shapes, each widened by `grown` pixels on every side. Returns only the rectangles that they touch.
std::vector<Coverage> coverage_of(const Shapes& shapes, double grown, Size picture);

}  // namespace mandelreel
