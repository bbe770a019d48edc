#pragma once

#include "scene/model/shot.h"

namespace mandelreel {

/// The camera's path from one view's centre and zoom to another's.
///
/// Between near views, zoom is interpolated in its logarithm and the centre moves in proportion to the view's height,
/// so one point stays fixed on screen. Between distant ones the camera zooms out, crosses and zooms in, on the path of
/// van Wijk and Nuij (2003), unless it is to fly level.
class CameraPath {
 public:
  CameraPath(View from, View to, Travel travel = Travel::automatic);

  /// The centre and zoom at a share of the path, from 0 to 1. The rotation is `from`'s.
  [[nodiscard]] View at(double progress) const;

  /// The path's length, in doublings of zoom. Panning by one view's height counts as two doublings.
  [[nodiscard]] double length() const { return length_; }

  /// The velocity at the path's start or end: the zoom, and the pan's real and imaginary parts. All are in doublings,
  /// as `length` counts them, for each unit of progress.
  [[nodiscard]] std::array<double, 3> velocity(bool at_end) const;

 private:
  struct Position {
    FloatExp zoom;
    /// Whether `share` counts from the end's centre or the start's, whichever keeps its precision.
    bool from_end;
    FloatExp share;  ///< The distance from that centre, as a share of `separation_`.
  };

  [[nodiscard]] Position direct(double progress) const;
  [[nodiscard]] Position travelling(double progress) const;

  View from_;
  View to_;
  ComplexExp separation_;
  double doublings_;
  bool travels_ = false;  ///< Whether the views are distant, so that the camera zooms out between them.
  double start_ = 0;      ///< van Wijk and Nuij's r₀. `end_` is their r₁.
  double end_ = 0;
  double length_ = 0;
};

}  // namespace mandelreel
