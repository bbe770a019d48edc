#pragma once

#include "fractal/reference/folded_bla.h"
#include "fractal/reference/orbit_following.h"

namespace mandelreel {

/// A reference orbit of a formula with folds or several steps. Its members mean what `Orbit`'s do.
struct FoldedOrbit {
  using Value = RoundedStep;
  using Approximation = FoldedBla;

  std::size_t phase = 0;   ///< The number of the formula's step that it takes first.
  bool cut_short = false;  ///< Whether it ended only because it reached the limit.
  std::vector<RoundedStep> points;
  std::optional<CompressedOrbit> rest;
  /// The points with a part that doubles cannot hold, or that `rest` cannot compute again.
  std::map<std::size_t, StepValues> exact;

  /// It ends where `critical_orbit` would.
  static FoldedOrbit follow(const Formula& formula, const Seed& seed, std::size_t phase, Cancel cancel,
                            const OrbitProgress& progress);

  /// Its points as the disk cache holds an orbit's, and back. It has no `rest`.
  [[nodiscard]] Orbit stored() const;
  static FoldedOrbit from_stored(const Orbit& orbit, std::size_t phase);

  [[nodiscard]] std::size_t last() const { return points.size() + (rest ? rest->size() : 0) - 1; }
  [[nodiscard]] std::size_t bytes() const;

  /// Point `m` at any size, given its rounded `value`.
  [[nodiscard]] StepValues step_values(std::size_t m, const RoundedStep& value) const;
  [[nodiscard]] ComplexExp widened(std::size_t m, const RoundedStep& value) const {
    return step_values(m, value).z.whole();
  }

  [[nodiscard]] static Complex z_of(const RoundedStep& value) { return value.z; }
  void unpack(std::size_t block, std::span<RoundedStep> values) const;
  [[nodiscard]] FoldedBla bla_over(std::span<const RoundedStep> values, std::size_t from, const Formula& formula) const;
};

}  // namespace mandelreel
