#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "fractal/reference/reference_orbit.h"

namespace mandelreel {

/// An orbit is near a critical point within this distance, in units of z.
constexpr double near_critical_distance = 0x1p-4;

/// A point at which one of the formula's steps has a zero derivative by z. Samples that pass close to it rebase onto
/// its orbit.
struct CriticalPoint {
  std::size_t phase = 0;  ///< The index of that step among the formula's steps.
  BigComplex point;
  Complex place;          ///< `point`, rounded.
  double first_step = 0;  ///< How far the step moves the point.
  bool is_start = false;  ///< Whether the point is the formula's z₀, so that its orbit is `WrittenReference::start()`.

  mutable std::mutex making;                           ///< Guards `orbit`.
  mutable std::optional<WrittenReferenceOrbit> orbit;  ///< Computed by `WrittenReference::orbit_of` on first use.
};

/// The reference orbits of a written formula (one that the user typed as expressions). Its critical points are not
/// known beforehand: each orbit finds those that it passes, and their own orbits are computed when a sample first needs
/// them. Threads may share a reference.
class WrittenReference {
 public:
  WrittenReference(const Formula& iterated, ReferenceBounds served, Channels channels, Cancel cancel,
                   const OrbitProgress& progress = {}, const OrbitStore& store = {});
  WrittenReference(const WrittenReference&) = delete;
  WrittenReference& operator=(const WrittenReference&) = delete;
  ~WrittenReference() = default;

  /// The orbit on which samples start.
  [[nodiscard]] const WrittenReferenceOrbit& start() const { return *start_; }
  [[nodiscard]] const WrittenReferenceOrbit& orbit_of(const CriticalPoint& point, Cancel cancel) const;
  /// The formula's `start` as a point to rebase onto, even if it is not critical: orbits of c e^z come as near to 0 as
  /// they like. Null in a Julia set, and where `critical_point` would give null.
  [[nodiscard]] const CriticalPoint* first_point() const { return first_point_.get(); }
  /// The critical point of the formula's step number `phase` that z is close to. Null if none is found, or if an orbit
  /// converges there at once.
  [[nodiscard]] const CriticalPoint* critical_point(std::size_t phase, const ComplexExp& z) const;
  /// The seed of a critical point's orbit if `critical` is true, and otherwise of the orbit on which samples start.
  [[nodiscard]] Seed seed(bool critical) const;
  /// The precision of an orbit.
  [[nodiscard]] std::int64_t bits_for(const Seed& seed) const;

  const Formula formula;
  const std::shared_ptr<const WrittenMap> map;

 private:
  [[nodiscard]] std::unique_ptr<CriticalPoint> made_at(std::size_t phase, const BigComplex& point) const;

  ReferenceBounds bounds_;
  Channels channels_;
  BigComplex first_z_;          ///< The formula's `start`, or 0 in a Julia set.
  mutable std::mutex finding_;  ///< Guards `points_`.
  /// Critical points by phase and rounded position. Each is computed from its key alone, so the result does not depend
  /// on which thread asks first.
  mutable std::map<std::tuple<std::size_t, double, double>, std::unique_ptr<CriticalPoint>> points_;
  std::unique_ptr<CriticalPoint> first_point_;
  std::unique_ptr<const WrittenReferenceOrbit> start_;
};

}  // namespace mandelreel
