#pragma once

#include <optional>

#include "fractal/reference/folded_reference.h"
#include "fractal/reference/jump_table.h"
#include "fractal/reference/reference_orbit.h"
#include "fractal/reference/written_orbit.h"
#include "fractal/samples/tolerances.h"
#include "fractal/written/quadratic_form.h"

namespace mandelreel {

/// The orbits that deep samples around one point are iterated as offsets from.
struct Reference {
  /// For a written formula that is z² + m in other letters. `critical` is then the orbit of that.
  std::optional<QuadraticForm> quadratic;
  ReferenceOrbit critical;
  std::optional<ReferenceOrbit> julia_centre;
  /// For steps that are not z^power + c alone. The other two then have no steps.
  std::optional<FoldedReference> folded;
  std::shared_ptr<const JumpTable> jumps;  ///< For the c of `critical`. It may be null.

  Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
            const OrbitProgress& progress = {}, const OrbitStore& store = {});

  /// For a written formula. One that has a quadratic form seldom needs it, and makes it only then.
  [[nodiscard]] const WrittenReference& written(Cancel cancel, const OrbitProgress& progress = {}) const;

  [[nodiscard]] std::size_t bytes() const {
    return critical.bytes() + (julia_centre ? julia_centre->bytes() : 0) + (folded ? folded->bytes() : 0) +
           (written_ && !quadratic ? written({}).start().bytes() : 0);
  }
  [[nodiscard]] const ReferenceOrbit& start() const { return julia_centre ? *julia_centre : critical; }

  /// The length of the orbit of 0, if it was given up. Samples would lose their precision beyond that.
  [[nodiscard]] std::optional<std::uint64_t> cut_short_at() const {
    if (written_ && !quadratic)
      return written({}).start().cut_short() ? std::optional(written({}).start().last()) : std::nullopt;
    if (folded)
      return folded->critical.front().orbit().cut_short ? std::optional(folded->critical.front().last()) : std::nullopt;
    return critical.orbit().end != Orbit::End::complete ? std::optional(critical.last()) : std::nullopt;
  }

 private:
  struct OnDemand {
    Formula formula;
    ReferenceBounds bounds;
    std::mutex making{};
    std::unique_ptr<const WrittenReference> made{};
  };

  /// Those of z^power + c, which are followed side by side.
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

/// Whether plain doubles would lose samples `spacing` apart.
inline bool needs_reference(const Formula& formula, const FloatExp& spacing) {
  return log2(spacing) * (formula.is_julia() ? formula.power : 1) < log_least_plain_spacing;
}

}  // namespace mandelreel
