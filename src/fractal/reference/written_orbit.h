#pragma once

#include <map>
#include <mutex>

#include "fractal/reference/bla_table.h"
#include "fractal/reference/folded_bla.h"
#include "fractal/reference/orbit_following.h"
#include "fractal/samples/channels.h"
#include "fractal/written/step_bounds.h"

namespace mandelreel {

class WrittenReference;
struct CriticalPoint;

/// One step of the reference orbit of a written formula (one that the user typed as expressions). An *offset* is a
/// sample's z minus this orbit's. The step starts from the point `values[Program::z]`.
struct WrittenStep {
  std::vector<Complex> values;  ///< The value of each instruction of the step's program.
  /// `values` with extended exponents. Empty unless one is too small or too large for doubles.
  std::vector<PartsExp> tiny;
  StepSlopes slopes;
  float log_reach = 0;  ///< log2 of the offset at which the step's non-linear part is as large as its linear part.
  float log_clear = 0;  ///< log2 of the offset at which a fold (absolute value), a branch cut or a pole may be met.
  /// log2 of the offset at which a sample must leave perturbation, because the offset is large or the sample's orbit
  /// may end within two steps.
  float log_leave = 0;
  float log_bend = 0;                   ///< log2 of `StepBounds::bend`.
  const CriticalPoint* near = nullptr;  ///< A critical point that the step's z is close to, or null.
  ComplexExp gap;                       ///< The offset of the step's z from `near`.

  WrittenStep(const Program& program, const ExactProgram& run, const StepSlopes& derivatives);

  [[nodiscard]] PartsExp value(std::size_t i) const {
    return tiny.empty() ? PartsExp{FloatExp(values[i].re), FloatExp(values[i].im)} : tiny[i];
  }
  [[nodiscard]] StepBounds bounds(const Program& program) const;
};

/// A reference orbit of a written formula, with its table of bilinear approximations (BLAs).
class WrittenOrbit {
 public:
  /// In iterations. Computing a longer orbit throws `WorkError`.
  static constexpr std::size_t max_length = std::size_t{1} << 22;

  /// Computes the orbit of the critical point `from`. If `from` is null, the orbit starts where the view's samples do.
  WrittenOrbit(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
               const OrbitProgress& progress);

  /// The index of the last step, which no sample takes.
  [[nodiscard]] std::size_t last() const { return steps_.size() - 1; }
  /// Whether the orbit ended only because it reached the iteration limit.
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  [[nodiscard]] const WrittenStep& step(std::size_t m) const { return steps_[m]; }
  /// The evaluation of the formula's `start`, from c to z₀. Empty if the orbit began elsewhere.
  [[nodiscard]] const std::optional<WrittenStep>& start() const { return start_; }
  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return stripes_[m]; }
  [[nodiscard]] BlaChoice<FoldedBla> longest_bla(std::size_t m, const BlaQuery& query) const {
    return blas_.longest(m, m - 1, last(), query);
  }
  [[nodiscard]] std::size_t bytes() const;

 private:
  void follow(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
              const OrbitProgress& progress);

  std::optional<WrittenStep> start_;
  std::vector<WrittenStep> steps_;
  std::vector<float> stripes_;
  BlaTable<FoldedBla> blas_;
  bool cut_short_ = false;
};

/// A point at which one of the formula's steps has a zero derivative by z. Samples that pass close to it rebase onto
/// its orbit.
struct CriticalPoint {
  CriticalPoint(std::size_t step, BigComplex at, bool starts) : phase(step), point(std::move(at)), is_start(starts) {}

  std::size_t phase;  ///< The index of that step among the formula's steps.
  BigComplex point;
  bool is_start;  ///< Whether the point is the formula's z₀, so that its orbit is `WrittenReference::start()`.
  mutable std::mutex making;                  ///< Guards `orbit`.
  mutable std::optional<WrittenOrbit> orbit;  ///< Computed by `WrittenReference::orbit_of` on first use.
};

/// The reference orbits of a written formula. Its critical points are not known beforehand: each orbit finds those that
/// it passes, and their own orbits are computed when a sample first needs them. Threads may share a reference.
class WrittenReference {
 public:
  WrittenReference(const Formula& iterated, const ReferenceBounds& served, Cancel cancel,
                   const OrbitProgress& progress);

  [[nodiscard]] const WrittenOrbit& start() const { return *start_; }
  [[nodiscard]] const WrittenOrbit& orbit_of(const CriticalPoint& point, Cancel cancel) const;
  /// The critical point of the formula's step number `phase` that z is close to. Null if none is found.
  [[nodiscard]] const CriticalPoint* critical_point(std::size_t phase, const ComplexExp& z) const;
  /// The seed of a critical point's orbit if `critical` is true, and otherwise of the orbit on which samples start.
  [[nodiscard]] Seed seed(bool critical) const;

  const Formula formula;
  const WrittenMap map;

 private:
  ReferenceBounds bounds_;
  mutable std::mutex finding_;  ///< Guards `points_`.
  /// Critical points by phase and rounded position. Each is computed from its key alone, so the result does not depend
  /// on which thread asks first.
  mutable std::map<std::tuple<std::size_t, double, double>, std::unique_ptr<CriticalPoint>> points_;
  std::unique_ptr<const WrittenOrbit> start_;
};

}  // namespace mandelreel
