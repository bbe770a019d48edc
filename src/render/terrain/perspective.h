#pragma once

#include "base/numeric/complex.h"
#include "io/image/picture.h"

namespace mandelreel {

/// The geometry of a tilted camera over the *ground*, the fractal drawn as a height field. The unit of length is the
/// short side of the untilted picture. Points of the ground are measured to the right and ahead from the *target*, the
/// point that the camera looks at, and depths are measured down from the plane of the set. A point's *range* is its
/// distance along the line of sight as a multiple of the target's, which is also how many times smaller it looks.
struct Perspective {
  /// The distance from the camera to the target.
  static constexpr double eye_distance = 1.6;
  /// Haze hides the ground beyond this range.
  static constexpr double farthest = 40;
  /// Haze hides ground below the set once its range is this many times that of the point at depth 0 above it.
  static constexpr double deepest_range = 4;

  Size size;
  double side;   ///< The pixels in a unit of length: the picture's short side, unless the view is `levelled`.
  double cos;    ///< The cosine of the tilt.
  double sin;    ///< The sine of the tilt.
  Complex lean;  ///< The direction of the horizon in the picture, as a unit number (right, up).

  /// `tilt` is in degrees from looking straight down, and `bank` turns the picture anticlockwise, in degrees.
  Perspective(Size picture, double tilt, double bank = 0)
      : size(picture), side(picture.short_side()), cos(turn(tilt).re), sin(turn(tilt).im), lean(turn(bank)) {}

  [[nodiscard]] bool banks() const { return lean.im != 0; }
  /// The view with a level horizon, the same middle and the same scale, whose picture takes in all of this one. Slices
  /// are drawn in that view.
  [[nodiscard]] Perspective levelled() const;

  /// The point of the ground under the camera.
  [[nodiscard]] Complex foot() const { return {0, -eye_distance * sin}; }
  /// The *nadir*: the position of `foot` in the picture, in pixels. It is moved a little, so that it is no pixel's
  /// centre.
  [[nodiscard]] Complex nadir() const {
    return {size.width / 2.0 + 0x1p-10, size.height / 2.0 + eye_distance * sin / cos * side + 0x1p-11};
  }

  [[nodiscard]] double range(double ahead, double depth) const {
    return 1 + (ahead * sin + depth * cos) / eye_distance;
  }
  /// Converts a position in pixels to a *screen point*. That is measured from the picture's middle, in short sides
  /// along the horizon to the right, and up from it.
  [[nodiscard]] Complex on_screen(double x, double y) const {
    return Complex{x - size.width / 2.0, size.height / 2.0 - y} * conj(lean) * (1 / side);
  }
  /// The inverse of `on_screen`.
  [[nodiscard]] Complex in_pixels(Complex screen) const {
    return Complex{size.width / 2.0, size.height / 2.0} + conj(screen * lean) * side;
  }
  /// How far the ray through a screen point descends for each unit of range.
  [[nodiscard]] double descent(Complex screen) const { return eye_distance * cos - screen.im * sin; }
  /// How far the ray through a screen point moves over the ground for each unit of range.
  [[nodiscard]] Complex advance(Complex screen) const { return {screen.re, screen.im * cos + eye_distance * sin}; }
  /// The range at which the ray through a screen point reaches depth 0, capped at `farthest`.
  [[nodiscard]] double level_range(Complex screen) const {
    return eye_distance * cos / std::max(descent(screen), eye_distance * cos / farthest);
  }
};

/// Every vertical plane through the camera cuts the picture in a line from the nadir. Along such a *slice* nearer
/// ground comes first, so that one pass finds what is hidden. A *fan* has the slices that run mostly up, down, left or
/// right.
struct Fan {
  bool vertical = true;
  int direction = -1;  ///< 1 if the picture's x or y grows with the distance from the nadir, and −1 if it falls.
  /// The picture's y or x of the fan's row 0. A fan's *rows* are the picture's rows or columns, counted away from the
  /// nadir.
  int first_row = 0;
  double start = 0;   ///< The distance from the nadir to the near edge of row 0, in pixels.
  double spread = 0;  ///< Slice k lies (k + ½) × spread pixels to the side for each pixel along.
};

/// A group of neighbouring slices of one fan, which one task draws.
struct Wedge {
  static constexpr int slices = 48;
  /// The extra slices on each side, for the pixels that the wedge's edges cut.
  static constexpr int margin = 2;

  Fan fan;
  std::int64_t first_slice = 0;
  int first_row = 0;  ///< The first row of the fan that the wedge covers.
  int end_row = 0;    ///< One past the last row of the fan that the wedge covers.

  /// The direction over the ground of a slice, counted from the wedge's first. `slice` may be a fraction.
  [[nodiscard]] Complex heading(double slice, const Perspective& view) const {
    const double side = (static_cast<double>(first_slice) + slice + 0.5) * fan.spread;
    return fan.vertical ? Complex{side, -fan.direction * view.cos} : Complex{1.0 * fan.direction, -side * view.cos};
  }
};

/// Wedges that cover the picture, in order round the nadir, with `density` or more slices across a pixel.
std::vector<Wedge> wedges_of(const Perspective& view, double density);

}  // namespace mandelreel
