#pragma once

#include "io/image/shapes.h"
#include "render/terrain/perspective.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// Where points of the plane appear in one picture. Under a tilt they lie at level 0, as the set does. An *offset* is a
/// point's from the view's centre, in heights of the view.
class Screen {
 public:
  Screen(const Moment& moment, Size size, bool flip);

  [[nodiscard]] Size size() const { return perspective_.size; }
  [[nodiscard]] const View& view() const { return view_; }

  /// One that is too far for a double keeps only its direction.
  [[nodiscard]] Complex offset_of(const ComplexExp& from_centre) const;
  [[nodiscard]] Complex offset_of(const Point& point) const { return offset_of(point - view_.centre); }

  /// In short sides of the flat picture, to the right and up.
  [[nodiscard]] Complex flat(Complex offset) const;
  /// In pixels. Nothing for a point behind a tilted camera.
  [[nodiscard]] std::optional<Complex> pixel(Complex offset) const;
  /// Adds the part of a line between two offsets that lies before the camera.
  void add_line(Complex from, Complex to, Shapes& shapes) const;

  /// 1 for a pixel well inside the picture, falling to 0 at its edge.
  [[nodiscard]] double presence(Complex pixel) const;

 private:
  [[nodiscard]] Complex project(Complex flat) const;

  View view_;
  Perspective perspective_;
  std::array<Complex, 2> axes_;
};

}  // namespace mandelreel
