#pragma once

#include "scene/model/scene.h"

namespace mandelreel {

/// The way from one view's centre and zoom to another's.
///
/// Between near views, zoom is interpolated in its logarithm and the centre moves in step with the
/// view's height, so one point stays fixed on screen. Between distant ones the camera zooms out,
/// crosses and zooms in, on the path of van Wijk and Nuij (2003).
class CameraPath {
 public:
  CameraPath(View from, View to);

  /// The centre and zoom at a share of the way. The rotation is `from`'s.
  [[nodiscard]] View at(double progress) const;

  /// In doublings of the zoom. Panning by one view's height counts as two.
  [[nodiscard]] double length() const { return length_; }

  /// Doublings, and the pan's two parts in the same measure, for each unit of progress at one end.
  [[nodiscard]] std::array<double, 3> velocity(bool at_end) const;

 private:
  struct Position {
    FloatExp zoom;
    bool from_end;   ///< Which centre `share` counts from: the one that keeps its precision.
    FloatExp share;  ///< Of the separation.
  };

  [[nodiscard]] Position direct(double progress) const;
  [[nodiscard]] Position travelling(double progress) const;

  View from_;
  View to_;
  ComplexExp separation_;
  double doublings_;
  bool travels_ = false;
  double start_ = 0;  ///< van Wijk and Nuij's r₀ and r₁.
  double end_ = 0;
  double length_ = 0;
};

}  // namespace mandelreel
