#pragma once

#include <array>
#include <cmath>

#include "base/numeric/complex.h"
#include "io/image/picture.h"
#include "render/resample/filter_kernel.h"

namespace mandelreel {

/// The affine map from a picture's pixels to a grid's samples. Sample (x, y) is the middle of the unit square about x +
/// iy.
struct GridMap {
  Complex origin;  ///< The picture's top left corner, in samples.
  Complex right;   ///< The offset of one pixel to the right, in samples.
  Complex down;    ///< The offset of one pixel down, in samples.
  /// Whether pixels are filtered by a `FilterKernel`. Otherwise each is the average over its own square, a box filter.
  bool smooth = false;
  /// The first and the last sample that exist along each axis. An upright `smooth` map gives the others no weight.
  Complex first{-HUGE_VAL, -HUGE_VAL};
  Complex last{HUGE_VAL, HUGE_VAL};

  [[nodiscard]] Complex at(double x, double y) const { return origin + right * x + down * y; }

  /// Whether the rows and columns of pixels run along those of the grid.
  [[nodiscard]] bool upright() const { return right.im == 0 && down.re == 0; }

  /// The side of the square that a pixel averages, in samples.
  [[nodiscard]] double footprint() const { return std::max(1.0, abs(right)); }

  /// The kernel of a `smooth` map.
  [[nodiscard]] FilterKernel kernel() const { return FilterKernel::of(footprint()); }
  /// The distance along an axis from a pixel's centre, in samples, at which samples cease to count.
  [[nodiscard]] double reach() const { return smooth ? kernel().radius : (footprint() + 1) / 2; }

  /// The same map for a picture whose top left pixel is (x, y), and a grid whose sample (0, 0) is `corner`.
  [[nodiscard]] GridMap moved(int x, int y, Complex corner) const {
    return {at(x, y) - corner, right, down, smooth, first - corner, last - corner};
  }
};

/// The convex hull of the centres of a rectangle of pixels, in a grid's samples.
class Quadrilateral {
 public:
  struct Span {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
  };

  Quadrilateral(const GridMap& map, const Rect& pixels);

  [[nodiscard]] Span rows() const;
  /// The columns spanned by the part of the quadrilateral within `rows`. `low` is above `high` if there is no such
  /// part.
  [[nodiscard]] Span columns(Span rows = {-HUGE_VAL, HUGE_VAL}) const;

 private:
  std::array<Complex, 4> corners_;
};

}  // namespace mandelreel
