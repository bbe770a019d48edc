#pragma once

#include "fractal/reference/folded_bla.h"
#include "fractal/reference/orbit_following.h"

namespace mandelreel {

/// A reference orbit of a formula with folds (absolute values) or several steps. Members without a comment mean the
/// same as in `Orbit`.
struct FoldedOrbit {
  using Value = RoundedStep;
  using Approximation = FoldedBla;

  std::size_t phase = 0;   ///< The index in `Formula::steps` of the orbit's first step.
  bool cut_short = false;  ///< Whether the orbit ended only because it reached the iteration limit.
  std::vector<RoundedStep> points;
  std::optional<CompressedOrbit> rest;
  /// By index, the points with a real or imaginary part too small for a double, or that `rest` cannot recompute.
  std::map<std::size_t, StepValues> exact;

  /// Computes the orbit of `seed` in multiprecision, and stops where `critical_orbit` would, except that
  /// `ReferenceBounds::stop_if_parabolic` is ignored.
  static FoldedOrbit follow(const Formula& formula, const Seed& seed, std::size_t phase, Cancel cancel,
                            const OrbitProgress& progress);

  /// This orbit as an `Orbit`, the form that the disk cache holds. The orbit must have no compressed `rest`.
  [[nodiscard]] Orbit stored() const;
  /// The inverse of `stored`.
  static FoldedOrbit from_stored(const Orbit& orbit, std::size_t phase);

  [[nodiscard]] std::size_t last() const { return points.size() + (rest ? rest->size() : 0) - 1; }
  [[nodiscard]] std::size_t bytes() const;

  /// Point `m` with extended exponents, given its rounded `value`.
  [[nodiscard]] StepValues step_values(std::size_t m, const RoundedStep& value) const;
  [[nodiscard]] ComplexExp widened(std::size_t m, const RoundedStep& value) const {
    return step_values(m, value).z.whole();
  }

  [[nodiscard]] static Complex z_of(const RoundedStep& value) { return value.z; }
  void unpack(std::size_t block, std::span<RoundedStep> values) const;
  [[nodiscard]] FoldedBla bla_over(std::span<const RoundedStep> values, std::size_t from, const Formula& formula) const;
};

}  // namespace mandelreel
