// What the kernel's stages know about a tile, given its kind of derivative. A *map* is a struct that derives from
// `TileContext` and adds a formula's arithmetic. analytic/map-inl.h says what each of a map's members means. A hybrid
// formula takes several kinds of step in turn, and a sample's *phase* is the index of the one that comes next.
//
// Every stage takes the map as its `tile` argument. z is an orbit's value or its offset from the reference orbit, and d
// its derivative by the sample's position. A value "over 2^unit" has been divided by that (see group-inl.h).

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_CONTEXT_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_CONTEXT_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_CONTEXT_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/derivative-inl.h"
#include "fractal/kernel/common/tile_basics-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// `Kind` is the type of the derivative d: `Complex` for an analytic map, and `Matrix` for any other. `Hybrids` is
/// whether the formula may take several kinds of step in turn.
template <class Kind, bool Hybrids = true>
struct TileContext : TileBasics {
  using Derivative = Kind;
  /// Only an analytic map has series approximation.
  static constexpr bool analytic = is_conformal<Kind>;
  /// Only z^p + c has return maps (analytic/returns-inl.h).
  static constexpr bool has_return_maps = false;
  static constexpr MoveCosts costs = analytic ? cost::conformal : cost::skewed;

  TileContext(const Lattice& lattice, const Scaled<Kind>& lattice_axes, std::size_t steps, const TileRequest& request,
              Samples& out, SamplePlanes& kept, Cancel stop)
      : TileBasics(lattice, request, out, kept, stop),
        // These options are turned off to repeat the surveys (coarse views along the camera's path) of release 1.0,
        // which had only z^p + c.
        error_budget(lattice.options.error_budget || Hybrids),
        adaptive(lattice.options.adaptive_scheduling || Hybrids),
        phases(steps),
        axes(lattice_axes),
        plain_drift(drift(0)) {}

  /// The phase of a sample that has taken n steps.
  [[nodiscard]] std::size_t phase_of(double n) const {
    return !Hybrids || phases == 1 ? 0 : static_cast<std::size_t>(n) % phases;
  }
  [[nodiscard]] std::size_t after(std::size_t phase) const { return !Hybrids || phase + 1 == phases ? 0 : phase + 1; }

  /// Calls `visit(phase, mask)` for each phase that the `chosen` lanes are at after n steps, with the lanes at that
  /// phase.
  template <class Visitor>
  HWY_INLINE void by_phase(Vec n, Mask chosen, const Visitor& visit) const {
    if constexpr (!Hybrids) return visit(0, chosen);
    const Vec round = all(static_cast<double>(phases));
    const Vec lane_phases = phases == 1 ? all(0.0) : n - hn::Floor(n / round) * round;
    while (any(chosen)) {
      const double phase = phases == 1 ? 0 : greatest(hn::IfThenElseZero(chosen, lane_phases));
      const Mask alike = hn::And(chosen, lane_phases == all(phase));
      visit(static_cast<std::size_t>(phase), alike);
      chosen = hn::AndNot(alike, chosen);
    }
  }

  /// The offset of a sample from the lattice's centre, over 2^axes.exponent.
  [[nodiscard]] Complex offset(std::size_t id) const { return axes.mantissa(position_of(id) + origin); }

  /// A sample's point in the plane, rounded to doubles, from its `offset`.
  [[nodiscard]] HWY_INLINE ComplexVec plain_pixel(ComplexVec offset) const {
    return offset * all(pow2(axes.exponent)) + all(centre);
  }
  /// The c that each step adds: the sample's point, or a Julia set's constant.
  [[nodiscard]] HWY_INLINE ComplexVec plain_c(ComplexVec offset) const {
    return julia ? all(constant) : plain_pixel(offset);
  }

  /// What a step adds to d, over 2^unit.
  [[nodiscard]] Kind drift(std::int64_t unit) const { return julia ? Kind{} : axes.narrow(unit); }
  /// What an `offset` is multiplied by to be added to z, over 2^unit.
  [[nodiscard]] double c_factor(std::int64_t unit) const { return julia ? 0 : pow2(axes.exponent - unit); }

  /// log2 of the share of its result that a bilinear approximation may drop when there is no error budget. An error of
  /// that share moves a sample by the same share of its distance from the reference.
  [[nodiscard]] double log_tolerance() const { return log_bla_step_tolerance - log_farthest; }

  /// Raises `least_plain_d` to allow for the rounding of this many steps in a row in plain doubles.
  void count_plain_steps(double steps) {
    if (error_budget) least_plain_d = std::max(least_plain_d, steps * plain_exit_d_per_step);
  }

  /// Whether a sample that keeps returning to this state is inside the set. A map whose orbits may converge replaces
  /// this.
  static bool may_settle(const auto& /*visit*/) { return true; }
  /// Called for samples that have settled on an attracting cycle. A map whose `describes_cycles` is true replaces this.
  static void settle(std::size_t /*id*/, const auto& /*visit*/) {}
  static constexpr bool describes_cycles = false;

  bool error_budget;  ///< Whether a sample's errors share one budget, as in `KernelOptions`.
  bool adaptive;      ///< Whether scheduling adapts to the samples, as in `KernelOptions`.
  /// log2 of the leverage, |z| / |d|, that rebasing can give a sample, if bilinear approximations allow for that.
  double log_rebased_leverage = log_of_nothing;
  std::size_t phases;  ///< The number of steps that the formula takes in turn; 1 unless it is a hybrid.
  Scaled<Kind> axes;   ///< Takes positions in samples to offsets in the plane.
  Kind plain_drift;    ///< What a step adds to d when nothing is rescaled.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
