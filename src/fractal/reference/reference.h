#pragma once

#include <optional>

#include "fractal/reference/folded_reference.h"
#include "fractal/reference/jump_table.h"
#include "fractal/reference/reference_orbit.h"
#include "fractal/reference/written_orbit.h"
#include "fractal/samples/tolerances.h"
#include "fractal/written/quadratic_form.h"

namespace mandelreel {

/// The reference orbits for perturbation around one point: deep samples are iterated as offsets from them.
struct Reference {
  /// Set for a written formula that is z² + m after a change of variable. `critical` is then the orbit of z² + m.
  std::optional<QuadraticForm> quadratic;
  ReferenceOrbit critical;                     ///< The orbit of 0, onto which samples rebase.
  std::optional<ReferenceOrbit> julia_centre;  ///< For a Julia set, the orbit of the view's centre.
  /// Set for a formula with reflections or several steps. `critical` then has no steps, and `julia_centre` is empty.
  std::optional<FoldedReference> folded;
  std::shared_ptr<const JumpTable> jumps;  ///< Polynomials that skip many steps at the c of `critical`. May be null.

  Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
            const OrbitProgress& progress = {}, const OrbitStore& store = {});

  /// A written formula's orbits. A formula with a quadratic form seldom needs them, so they are then computed on first
  /// use.
  [[nodiscard]] const WrittenReference& written(Cancel cancel, const OrbitProgress& progress = {}) const;

  [[nodiscard]] std::size_t bytes() const {
    return critical.bytes() + (julia_centre ? julia_centre->bytes() : 0) + (folded ? folded->bytes() : 0) +
           (written_ && !quadratic ? written({}).start().bytes() : 0);
  }
  /// The orbit that samples follow until they first rebase.
  [[nodiscard]] const ReferenceOrbit& start() const { return julia_centre ? *julia_centre : critical; }

  /// The length in iterations of the orbit of 0, if it was stopped before it was complete. Samples would lose their
  /// precision beyond that length.
  [[nodiscard]] std::optional<std::uint64_t> cut_short_at() const {
    if (written_ && !quadratic)
      return written({}).start().cut_short() ? std::optional(written({}).start().last()) : std::nullopt;
    if (folded)
      return folded->critical.front().orbit().cut_short ? std::optional(folded->critical.front().last()) : std::nullopt;
    return critical.orbit().end != Orbit::End::complete ? std::optional(critical.last()) : std::nullopt;
  }

 private:
  /// A `WrittenReference` that is computed on first use, with the arguments for computing it.
  struct OnDemand {
    Formula formula;
    ReferenceBounds bounds;
    std::mutex making{};
    std::unique_ptr<const WrittenReference> made{};
  };

  /// The orbits of z^power + c, which are computed in parallel before their tables are built.
  struct Orbits {
    Orbits(const Formula& formula, ReferenceBounds bounds, Cancel cancel, const OrbitProgress& progress,
           const OrbitStore& store);

    std::optional<QuadraticForm> quadratic;
    Orbit critical;
    std::optional<Orbit> julia_centre;
  };

  Reference(Orbits orbits, const Formula& formula, Channels channels, Cancel cancel);

  std::shared_ptr<OnDemand> written_;
};

/// Whether samples `spacing` apart, in units of the plane, are too close for plain doubles and need perturbation.
inline bool needs_reference(const Formula& formula, const FloatExp& spacing) {
  return log2(spacing) * (formula.is_julia() ? formula.power : 1) < log_least_plain_spacing;
}

}  // namespace mandelreel
