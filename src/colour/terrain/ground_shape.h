#pragma once

#include <vector>

#include "base/numeric/complex.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

enum class Profile { ridges, cliffs, terraces };
constexpr std::string_view profile_names = "ridges cliffs terraces";

/// The weight of each `Profile`. They add up to 1.
using ProfileMix = std::array<double, 3>;

/// How far the ground lies below the set, on one grid. Lengths are in its samples.
///
/// The depth is r × f(d / r), where d is the distance to the set and r is the distance to the nearest place that the
/// camera goes to. Both are fixed to the plane and shrink with the scale, so the ground neither melts in a dive nor
/// depends on the grid.
struct GroundShape {
  struct Focus {
    Complex at;
    double radius = 0;  ///< What r levels off at there.

    [[nodiscard]] double reach_at(Complex point) const { return std::sqrt(norm(point - at) + radius * radius); }
  };

  /// The depth is less than this share of r, times the height.
  static constexpr double deepest = 0.3;

  double height = 0;
  ProfileMix profile{};
  std::vector<Focus> foci;
  double octave = 0;  ///< The fraction of log2 of a sample's size, which keeps terraces in their place.
};

/// For the tile whose first sample is at `corner`.
void find_depths(const GroundShape& shape, const Samples& samples, Complex corner, Plane<float>& depths);

}  // namespace mandelreel
