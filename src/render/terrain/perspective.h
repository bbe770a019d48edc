#pragma once

#include "base/numeric/complex.h"
#include "io/image/picture.h"

namespace mandelreel {

/// A tilted camera over the ground. Lengths are in short sides of the flat picture. Points of the ground count from the
/// one that it looks at, to the right and ahead. A point's *range* is how far ahead of the camera it is along the line
/// of sight, as a share of the distance to that one, and so how much smaller it looks.
struct Perspective {
  static constexpr double eye_distance = 1.6;
  /// Ground is hidden by haze beyond this range,
  static constexpr double farthest = 40;
  /// and beyond this many times the range of the level above it.
  static constexpr double deepest_range = 4;

  Size size;
  double cos;
  double sin;

  Perspective(Size picture, double tilt) : size(picture), cos(turn(tilt).re), sin(turn(tilt).im) {}

  /// The point of the ground under the camera,
  [[nodiscard]] Complex foot() const { return {0, -eye_distance * sin}; }
  /// and where in the picture it lies, in pixels. It is moved a little, so that it is no pixel's centre.
  [[nodiscard]] Complex nadir() const {
    return {size.width / 2.0 + 0x1p-10, size.height / 2.0 + eye_distance * sin / cos * size.short_side() + 0x1p-11};
  }

  [[nodiscard]] double range(double ahead, double depth) const {
    return 1 + (ahead * sin + depth * cos) / eye_distance;
  }
  /// A point of the picture, in short sides right and up of its middle.
  [[nodiscard]] Complex on_screen(double x, double y) const {
    return Complex{x - size.width / 2.0, size.height / 2.0 - y} * (1.0 / size.short_side());
  }
  /// How far the ray through such a point goes down for each unit of range,
  [[nodiscard]] double descent(Complex screen) const { return eye_distance * cos - screen.im * sin; }
  /// and how far over the ground.
  [[nodiscard]] Complex advance(Complex screen) const { return {screen.re, screen.im * cos + eye_distance * sin}; }
  /// The range at which it meets level 0, or at most `farthest`.
  [[nodiscard]] double level_range(Complex screen) const {
    return eye_distance * cos / std::max(descent(screen), eye_distance * cos / farthest);
  }
};

/// Every vertical plane through the camera cuts the picture in a line from the nadir. Along such a *slice* nearer
/// ground comes first, so that one pass finds what is hidden. A *fan* has the slices that run mostly up, down, left or
/// right.
struct Fan {
  bool vertical = true;
  int direction = -1;  ///< Along which x or y grows with the distance from the nadir: 1 or −1.
  /// Its *rows* are the picture's rows or columns. They count away from the nadir.
  int first_row = 0;  ///< The picture's y or x of its row 0,
  double start = 0;   ///< whose near edge is so many pixels from the nadir.
  double spread = 0;  ///< Slice k lies (k + ½) × spread pixels to the side for each pixel along.
};

/// A run of slices, which one task draws.
struct Wedge {
  static constexpr int slices = 48;
  /// On each side, for the pixels that its edges cut.
  static constexpr int margin = 2;

  Fan fan;
  std::int64_t first_slice = 0;
  int first_row = 0;  ///< Its part of the picture lies in these rows.
  int end_row = 0;

  /// The ground's direction under a slice, which may be a fraction.
  [[nodiscard]] Complex heading(double slice, const Perspective& view) const {
    const double side = (static_cast<double>(first_slice) + slice + 0.5) * fan.spread;
    return fan.vertical ? Complex{side, -fan.direction * view.cos} : Complex{1.0 * fan.direction, -side * view.cos};
  }
};

/// Wedges that cover the picture, in order round the nadir, with `density` or more slices across a pixel.
std::vector<Wedge> wedges_of(const Perspective& view, double density);

}  // namespace mandelreel
