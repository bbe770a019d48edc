#pragma once

#include "fractal/reference/reference_orbit.h"

namespace mandelreel {

/// The reference orbits of a formula with folds (absolute values) or several steps. A hybrid's sample may pass near 0
/// before any of the formula's steps, so each step has its own orbit of 0 to rebase onto.
struct FoldedReference {
  std::vector<FoldedReferenceOrbit> critical;  ///< The orbits of 0, by the index of their first step.
  std::optional<FoldedReferenceOrbit> julia_centre;

  FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                  const OrbitProgress& progress, const OrbitStore& store);

  /// The orbit that samples follow until they first rebase.
  [[nodiscard]] const FoldedReferenceOrbit& start() const { return julia_centre ? *julia_centre : critical.front(); }
  [[nodiscard]] std::size_t bytes() const;
  /// The length in iterations of the first orbit of 0, if it was stopped before it was complete.
  [[nodiscard]] std::optional<std::uint64_t> cut_short_at() const {
    return critical.front().orbit().cut_short ? std::optional(critical.front().last()) : std::nullopt;
  }
};

}  // namespace mandelreel
