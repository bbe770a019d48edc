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

/// One step of a written formula's reference, from the point that `values` begins with.
struct WrittenStep {
  std::vector<Complex> values;  ///< Of each instruction.
  std::vector<PartsExp> tiny;   ///< The same, only if one of them is out of the range that doubles serve.
  StepSlopes slopes;
  // log2 of the offsets at which
  float log_reach = 0;  ///< the rest is as large as the linear part,
  float log_clear = 0;  ///< a fold, a cut or a pole may be met,
  float log_leave = 0;  ///< and a sample must go on as a whole value, since it is large or may end within two steps.
  float log_bend = 0;   ///< As in `StepBounds`.
  const CriticalPoint* near = nullptr;  ///< One that the point is close to,
  ComplexExp gap;                       ///< and its offset from that.

  WrittenStep(const Program& program, const ExactProgram& run, const StepSlopes& derivatives);

  [[nodiscard]] PartsExp value(std::size_t i) const {
    return tiny.empty() ? PartsExp{FloatExp(values[i].re), FloatExp(values[i].im)} : tiny[i];
  }
  [[nodiscard]] StepBounds bounds(const Program& program) const;
};

/// A reference orbit of a written formula, with its table of BLAs.
class WrittenOrbit {
 public:
  static constexpr std::size_t max_length = std::size_t{1} << 22;

  /// From a critical point, or without one from where the view's samples start.
  WrittenOrbit(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
               const OrbitProgress& progress);

  /// No sample takes this step.
  [[nodiscard]] std::size_t last() const { return steps_.size() - 1; }
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  [[nodiscard]] const WrittenStep& step(std::size_t m) const { return steps_[m]; }
  /// From c to z₀, if it began at the formula's `start`.
  [[nodiscard]] const std::optional<WrittenStep>& start() const { return start_; }
  [[nodiscard]] double stripe(std::size_t m) const { return stripes_[m]; }
  [[nodiscard]] BlaJump<FoldedBla> longest_bla(std::size_t m, const BlaQuery& query) const {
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

/// A point at which one of the steps has no slope. Samples that pass close to it rebase onto its orbit.
struct CriticalPoint {
  CriticalPoint(std::size_t step, BigComplex at, bool starts) : phase(step), point(std::move(at)), is_start(starts) {}

  std::size_t phase;
  BigComplex point;
  bool is_start;  ///< Its orbit is then the reference's first.
  mutable std::mutex making;
  mutable std::optional<WrittenOrbit> orbit;
};

/// The critical points of a written formula are not known beforehand. Each orbit finds those that it passes, and their
/// own orbits are followed when a sample first needs them. Threads may share it.
class WrittenReference {
 public:
  WrittenReference(const Formula& iterated, const ReferenceBounds& served, Cancel cancel,
                   const OrbitProgress& progress);

  [[nodiscard]] const WrittenOrbit& start() const { return *start_; }
  [[nodiscard]] const WrittenOrbit& orbit_of(const CriticalPoint& point, Cancel cancel) const;
  /// The critical point that z is close to, before a step of this phase. Null if none is found.
  [[nodiscard]] const CriticalPoint* critical_point(std::size_t phase, const ComplexExp& z) const;
  /// For the orbit of a critical point, or of the view's own start.
  [[nodiscard]] Seed seed(bool critical) const;

  const Formula formula;
  const WrittenMap map;

 private:
  ReferenceBounds bounds_;
  mutable std::mutex finding_;
  /// By phase and rounded place, from which alone each is worked out, so that it does not matter who asks first.
  mutable std::map<std::tuple<std::size_t, double, double>, std::unique_ptr<CriticalPoint>> points_;
  std::unique_ptr<const WrittenOrbit> start_;
};

}  // namespace mandelreel
