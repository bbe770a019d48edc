#pragma once

#include <optional>
#include <vector>

#include "fractal/reference/orbit_following.h"
#include "fractal/reference/written_step.h"

namespace mandelreel {

class WrittenReference;

/// A reference orbit of a written formula (one that the user typed as expressions). Members without a comment mean the
/// same as in `Orbit`. No sample takes the last step.
struct WrittenOrbit {
  using Value = WrittenStep;
  using Approximation = WrittenBla;

  /// The most steps that are kept whole. Each takes some 300 bytes.
  static constexpr std::size_t most_uncompressed = std::size_t{1} << 19;

  /// The steps of a long orbit that follow `points`. Only the variables at the start of each block of
  /// `CompressedOrbit::block` steps are kept, in multiprecision, and the block is computed again from them.
  struct Compressed {
    std::vector<ExactWrittenOrbit::State> starts;
    std::size_t steps = 0;
  };

  const WrittenReference* reference = nullptr;  ///< The reference that the orbit belongs to.
  std::size_t phase = 0;                        ///< The index among the formula's steps of the orbit's first step.
  bool cut_short = false;            ///< Whether the orbit ended only because it reached the iteration limit.
  std::int64_t bits = 0;             ///< The precision with which it was computed.
  std::optional<WrittenStep> start;  ///< The formula's `start`, from c to z₀. Empty if the orbit began elsewhere.
  std::vector<WrittenStep> points;
  std::optional<Compressed> rest;
  std::vector<const CriticalPoint*> passed;  ///< The critical points that steps are near.

  /// Computes the orbit of the critical point `from`. If that is null, the orbit starts where the view's samples do.
  static WrittenOrbit follow(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
                             const OrbitProgress& progress);
  /// This orbit as an `Orbit`, the form that the disk cache holds. It must be one on which samples start, with no
  /// `rest`.
  [[nodiscard]] Orbit stored() const;
  /// The inverse of `stored`.
  static WrittenOrbit from_stored(const Orbit& orbit, const WrittenReference& reference);

  [[nodiscard]] std::size_t last() const { return points.size() + (rest ? rest->steps : 0) - 1; }
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] static ComplexExp widened(std::size_t /*m*/, const WrittenStep& step) { return step.value(0).whole(); }
  [[nodiscard]] static Complex z_of(const WrittenStep& step) { return step.values.front(); }
  void unpack(std::size_t block, std::span<WrittenStep> steps) const;
  [[nodiscard]] static WrittenBla bla_over(std::span<const WrittenStep> steps, std::size_t from,
                                           const Formula& formula);
};

}  // namespace mandelreel
