#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/numeric/floatexp.h"

namespace mandelreel {

/// Settings for clearing *dust*: detail finer than the samples, where the count is a smooth lower bound plus noise. The
/// *grain* is a small disc round a sample. Iteration stops at the *resolved count*, `dust_grace` steps after the
/// formula has magnified the grain to size 1.
///
/// The resolved count depends on the grain, so a grain that followed a grid's spacing would change colours whenever
/// grids did. Instead the grain is fixed to the plane: as fine as the camera will ever see each point, which is in
/// proportion to the point's distance from where the camera is going.
struct Dust {
  /// A *focus*: a view that the camera reaches, near which the grain is finest.
  struct Focus {
    ComplexExp offset;  ///< The view's centre minus the lattice's centre, in the plane.
    FloatExp height;    ///< The view's height in the plane.
  };

  struct Foci {
    std::vector<Focus> all;
    std::uint64_t id = 0;  ///< Equal ids mean equal foci.
  };

  std::shared_ptr<const Foci> foci;  ///< May be null.
  std::optional<Focus> own;          ///< An extra focus, for a lattice that serves a single picture.
  double grain = 0;                  ///< The grain's size at a focus, as a share of that view's height.
  double reach = 1;                  ///< The distance from a focus, in view heights, at which the grain starts to grow.
};

/// The steps that a sample still takes after its grain has grown to size 1. An orbit that escapes within them keeps its
/// true count and distance, so filaments outside the dust look the same.
constexpr int dust_grace = 32;

}  // namespace mandelreel
