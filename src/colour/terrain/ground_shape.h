#pragma once

#include <vector>

#include "base/numeric/complex.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// The cross-section of the terrain: how its depth grows with the distance from the set.
enum class Profile { ridges, cliffs, terraces };
constexpr std::string_view profile_names = "ridges cliffs terraces";

/// The weight of each `Profile`. The weights add up to 1.
using ProfileMix = std::array<double, 3>;

/// The terrain's height field on one grid: how far the ground lies below the set. Lengths are in sample spacings.
///
/// The depth is r × f(d / r), where d is the distance estimate and r, the *reach*, is the distance to the nearest
/// *focus*, a place that the camera goes to. Both are fixed to the plane and shrink with the scale, so the ground keeps
/// its shape during a zoom and does not depend on the grid.
struct GroundShape {
  struct Focus {
    Complex at;
    double radius = 0;  ///< The reach at the focus itself, which keeps r from falling to 0.

    [[nodiscard]] double reach_at(Complex point) const { return std::sqrt(norm(point - at) + radius * radius); }
  };

  /// The depth is always less than `deepest` × `height` × r.
  static constexpr double deepest = 0.3;

  double height = 0;  ///< The factor on every depth. 0 is flat ground.
  ProfileMix profile{};
  std::vector<Focus> foci;
  /// The fractional part of log2 of the sample spacing, which keeps terraces in the same place on every grid.
  double octave = 0;
};

/// Fills `depths`, in sample spacings, for the tile whose first sample is at `corner` on the grid.
void find_depths(const GroundShape& shape, const Samples& samples, Complex corner, Plane<float>& depths);

}  // namespace mandelreel
