#pragma once

#include <memory>

#include "fractal/reference/reference_orbit.h"

namespace mandelreel {

class JumpTable;
class LazyReturnTable;

/// The reference orbits of z^power + c around one point, from which deep samples are iterated as offsets
/// (perturbation).
struct AnalyticReference {
  ReferenceOrbit critical;                     ///< The orbit of 0, onto which samples rebase.
  std::optional<ReferenceOrbit> julia_centre;  ///< For a Julia set, the orbit of the view's centre.
  std::shared_ptr<const JumpTable> jumps;      ///< Polynomials that skip many steps at the c of `critical`.
  /// Polynomials that skip the steps after a pass near 0, along `critical`.
  std::shared_ptr<LazyReturnTable> returns;

  static AnalyticReference of(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                              const OrbitProgress& progress, const OrbitStore& store);

  /// The orbit that samples follow until they first rebase.
  [[nodiscard]] const ReferenceOrbit& start() const { return julia_centre ? *julia_centre : critical; }
  [[nodiscard]] std::size_t bytes() const { return critical.bytes() + (julia_centre ? julia_centre->bytes() : 0); }
  /// The length in iterations of the orbit of 0, if it was stopped before it was complete.
  [[nodiscard]] std::optional<std::uint64_t> cut_short_at() const {
    return critical.orbit().end != Orbit::End::complete ? std::optional(critical.last()) : std::nullopt;
  }
};

}  // namespace mandelreel
