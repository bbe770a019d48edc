#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/numeric/floatexp.h"

namespace mandelreel {

/// Where the boundary is finer than the samples, a count is a smooth floor plus a long tail of chance. Dust is cleared
/// by stopping at the *resolved count*: `dust_grace` steps after a grain about the sample has grown to size 1.
///
/// That depends on the grain, so one that followed a grid's spacing would change colours whenever grids did. Instead it
/// is fixed to the plane: as fine as the camera will ever see each point, which is in proportion to its distance from
/// where the camera is going.
struct Dust {
  /// A view that the camera reaches.
  struct Focus {
    ComplexExp offset;  ///< From the lattice's centre.
    FloatExp height;
  };

  struct Foci {
    std::vector<Focus> all;
    std::uint64_t id = 0;  ///< Equal ids mean equal foci.
  };

  std::shared_ptr<const Foci> foci;  ///< May be null.
  std::optional<Focus> own;          ///< One more, for a lattice that serves a single picture.
  double grain = 0;                  ///< At a focus, as a share of its height.
  double reach = 1;                  ///< How many heights from a focus the grain starts to grow.
};

/// An orbit that escapes within so many more steps keeps its true count and distance, so plain filaments look the same.
constexpr int dust_grace = 32;

}  // namespace mandelreel
