#pragma once

#include <array>
#include <cmath>

#include "base/numeric/complex.h"
#include "io/image/picture.h"

namespace mandelreel {

/// Where a picture's points fall in a grid. Sample (x, y) is the middle of the unit square about x + iy.
struct GridMap {
  Complex origin;  ///< The picture's top left corner.
  Complex right;   ///< One pixel across,
  Complex down;    ///< and one down.

  [[nodiscard]] Complex at(double x, double y) const { return origin + right * x + down * y; }

  /// Whether the rows and columns of pixels run along those of the grid.
  [[nodiscard]] bool upright() const { return right.im == 0 && down.re == 0; }

  /// The side of the square of samples that a pixel averages.
  [[nodiscard]] double footprint() const { return std::max(1.0, abs(right)); }
};

/// The centres of a rectangle of pixels, as they lie in a grid.
class Quadrilateral {
 public:
  struct Span {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
  };

  Quadrilateral(const GridMap& map, const Rect& pixels);

  [[nodiscard]] Span rows() const;
  /// Of its part within some rows. `low` is above `high` if there is none.
  [[nodiscard]] Span columns(Span rows = {-HUGE_VAL, HUGE_VAL}) const;

 private:
  std::array<Complex, 4> corners_;
};

}  // namespace mandelreel
