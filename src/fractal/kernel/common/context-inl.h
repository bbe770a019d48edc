// What the kernel's stages know about a tile, given its kind of derivative. A *map* is a struct that derives from
// `TileContext` and adds a formula's arithmetic. analytic/map-inl.h says what each of its members means.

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

template <class Kind>
struct TileContext : TileBasics {
  using Derivative = Kind;
  /// Only an analytic map has series, proofs and periods. Only the others may take several steps in turn.
  static constexpr bool analytic = is_conformal<Kind>;
  static constexpr MoveCosts costs = analytic ? cost::conformal : cost::skewed;

  TileContext(const Lattice& lattice, const Scaled<Kind>& lattice_axes, std::size_t steps, const TileRequest& request,
              Samples& out, SamplePlanes& kept, Cancel stop)
      : TileBasics(lattice, request, out, kept, stop),
        // Release 1.0, whose surveys these options repeat, had no other maps.
        error_budget(lattice.options.error_budget || !analytic),
        adaptive(lattice.options.adaptive_scheduling || !analytic),
        phases(steps),
        axes(lattice_axes),
        plain_drift(drift(0)) {}

  /// The number of the formula's step that is taken after n others.
  [[nodiscard]] std::size_t phase_of(double n) const {
    return analytic || phases == 1 ? 0 : static_cast<std::size_t>(n) % phases;
  }
  [[nodiscard]] std::size_t after(std::size_t phase) const { return analytic || phase + 1 == phases ? 0 : phase + 1; }

  /// Visits each phase that some of these lanes are at after n steps, with those that are.
  template <class Visitor>
  HWY_INLINE void by_phase(Vec n, Mask chosen, const Visitor& visit) const {
    if constexpr (analytic) return visit(0, chosen);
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

  [[nodiscard]] HWY_INLINE ComplexVec plain_pixel(ComplexVec offset) const {
    return offset * all(pow2(axes.exponent)) + all(centre);
  }
  [[nodiscard]] HWY_INLINE ComplexVec plain_c(ComplexVec offset) const {
    return julia ? all(constant) : plain_pixel(offset);
  }

  /// What a step adds to d, over 2^unit.
  [[nodiscard]] Kind drift(std::int64_t unit) const { return julia ? Kind{} : axes.narrow(unit); }
  /// What an `offset` is multiplied by to be added to z, over 2^unit.
  [[nodiscard]] double c_factor(std::int64_t unit) const { return julia ? 0 : pow2(axes.exponent - unit); }

  /// log2 of the share of its result that a BLA may drop where it is judged by itself. An error in
  /// that share moves a sample by as much of its distance from the reference.
  [[nodiscard]] double log_tolerance() const { return log_bla_step_tolerance - log_farthest; }

  /// Allows for the rounding of so many plain steps in a row.
  void count_plain_steps(double steps) {
    if (error_budget) least_plain_d = std::max(least_plain_d, steps * plain_exit_d_per_step);
  }

  /// Is told of each sample that has settled on an attracting cycle, where a map's `describes_cycles` is true.
  static void settle(std::size_t /*id*/, const auto& /*visit*/) {}
  static constexpr bool describes_cycles = false;

  bool error_budget;  ///< As in `KernelOptions`.
  bool adaptive;
  std::size_t phases;
  Scaled<Kind> axes;  ///< From positions in samples to offsets in the plane.
  Kind plain_drift;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
