#pragma once

#include "io/image/shapes.h"
#include "render/terrain/perspective.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// Projects points of the complex plane into one picture, for drawing annotations. Under a tilted camera the points lie
/// level with the set, at the top of the terrain. An *offset* is a point's position relative to the view's centre, in
/// view heights.
class Screen {
 public:
  /// `moment` gives the view, the tilt and the bank. `flip` makes the imaginary axis point down.
  Screen(const Moment& moment, Size size, bool flip);

  [[nodiscard]] Size size() const { return perspective_.size; }
  [[nodiscard]] const View& view() const { return view_; }

  /// A point's offset. An offset far out of sight is shortened to fit a double, and keeps only its direction.
  [[nodiscard]] Complex offset_of(const ComplexExp& from_centre) const;
  [[nodiscard]] Complex offset_of(const Point& point) const { return offset_of(point - view_.centre); }

  /// An offset's position in the untilted picture, right of and above its middle, in units of its short side.
  [[nodiscard]] Complex flat(Complex offset) const;
  /// An offset's position in pixels, or nothing for a point behind a tilted camera.
  [[nodiscard]] std::optional<Complex> pixel(Complex offset) const;
  /// Adds to `shapes` the part of the line between two offsets that lies in front of the camera.
  void add_line(Complex from, Complex to, Shapes& shapes) const;

  /// An opacity for marks: 1 for a pixel well inside the picture, falling to 0 at its edge.
  [[nodiscard]] double presence(Complex pixel) const;

 private:
  [[nodiscard]] Complex project(Complex flat) const;

  View view_;
  Perspective perspective_;
  std::array<Complex, 2> axes_;  ///< The picture's right and down, as unit vectors in the plane.
};

}  // namespace mandelreel
