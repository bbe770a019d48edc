#pragma once

#include "fractal/reference/reference_orbit.h"

namespace mandelreel {

/// A hybrid's sample may pass 0 before any of its steps, so each has an orbit of 0 to rebase onto.
struct FoldedReference {
  std::vector<FoldedReferenceOrbit> critical;  ///< By phase.
  std::optional<FoldedReferenceOrbit> julia_centre;

  FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                  const OrbitProgress& progress, const OrbitStore& store);

  [[nodiscard]] const FoldedReferenceOrbit& start() const { return julia_centre ? *julia_centre : critical.front(); }
  [[nodiscard]] std::size_t bytes() const;
};

}  // namespace mandelreel
