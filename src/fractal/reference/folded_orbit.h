#pragma once

#include "fractal/reference/folded_bla.h"
#include "fractal/reference/orbit_following.h"
#include "fractal/samples/channels.h"

namespace mandelreel {

/// A reference orbit of a formula with folds or several steps, with its table of BLAs.
class FoldedOrbit {
 public:
  static constexpr std::size_t max_length = std::size_t{1} << 25;

  /// A `StepValues` in doubles. A part that is too small for one keeps only its sign.
  struct Rounded {
    Complex z;
    Complex power;
  };

  /// It starts with step number `phase`, and ends where `critical_orbit` would.
  FoldedOrbit(const Formula& formula, const Seed& seed, std::size_t phase, Channels channels, Cancel cancel,
              const OrbitProgress& progress, const OrbitStore& store);

  [[nodiscard]] std::size_t last() const { return points_.size() - 1; }
  /// Whether it ended only because it reached the limit.
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] const Rounded& rounded(std::size_t m) const { return points_[m]; }
  [[nodiscard]] StepValues step_values(std::size_t m) const;
  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return stripes_[m]; }

  [[nodiscard]] const BlaTable& blas() const { return blas_; }

 private:
  void append(const StepValues& step_values);
  void follow(const Formula& formula, const Seed& seed, std::size_t phase, Cancel cancel,
              const OrbitProgress& progress);
  /// Its points as the disk cache holds an orbit's, and back.
  [[nodiscard]] Orbit packed() const;
  void unpack(const Orbit& orbit);

  std::vector<Rounded> points_;
  std::map<std::size_t, StepValues> tiny_;
  BlaTable blas_;
  std::vector<float> stripes_;
  bool cut_short_ = false;
};

/// A hybrid's sample may pass 0 before any of its steps, so each has an orbit of 0 to rebase onto.
struct FoldedReference {
  std::vector<FoldedOrbit> critical;  ///< By phase.
  std::optional<FoldedOrbit> julia_centre;

  FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                  const OrbitProgress& progress, const OrbitStore& store);

  [[nodiscard]] const FoldedOrbit& start() const { return julia_centre ? *julia_centre : critical.front(); }
  [[nodiscard]] std::size_t bytes() const;
};

}  // namespace mandelreel
