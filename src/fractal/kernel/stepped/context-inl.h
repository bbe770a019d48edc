// What every tile has whose map takes its steps in turn, with a 2 × 2 derivative.

#if defined(MANDELREEL_FRACTAL_KERNEL_STEPPED_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_STEPPED_CONTEXT_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_STEPPED_CONTEXT_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_STEPPED_CONTEXT_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/jacobian-inl.h"
#include "fractal/kernel/common/rebase_queue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using State = Visit<Matrix>;

struct SteppedContext : TileBasics {
  SteppedContext(const Lattice& lattice, std::size_t steps, const TileRequest& request, Samples& out,
                 SamplePlanes& kept, Cancel stop)
      : TileBasics(lattice, request, out, kept, stop), phases(steps), axes(lattice.axes()), plain_drift(drift(0)) {}

  [[nodiscard]] std::size_t phase_of(double n) const { return phases == 1 ? 0 : static_cast<std::size_t>(n) % phases; }
  [[nodiscard]] std::size_t after(std::size_t phase) const { return phase + 1 == phases ? 0 : phase + 1; }

  /// The offset of a sample from the lattice's centre, over 2^axes.exponent.
  [[nodiscard]] Complex offset(std::size_t id) const { return axes.mantissa(position_of(id) + origin); }

  [[nodiscard]] HWY_INLINE ComplexVec plain_pixel(ComplexVec offset) const {
    return offset * all(pow2(axes.exponent)) + all(centre);
  }
  [[nodiscard]] HWY_INLINE ComplexVec plain_c(ComplexVec offset) const {
    return julia ? all(constant) : plain_pixel(offset);
  }

  /// What a step adds to d, over 2^unit.
  [[nodiscard]] Matrix drift(std::int64_t unit) const { return julia ? Matrix{} : axes.narrow(unit); }
  /// What an `offset` is multiplied by to be added to z, over 2^unit.
  [[nodiscard]] double c_factor(std::int64_t unit) const { return julia ? 0 : pow2(axes.exponent - unit); }

  /// Visits each phase that some of these lanes are at after n steps, with those that are.
  template <class Visitor>
  HWY_INLINE void by_phase(Vec n, Mask chosen, const Visitor& visit) const {
    const Vec round = all(static_cast<double>(phases));
    const Vec lane_phases = phases == 1 ? all(0.0) : n - hn::Floor(n / round) * round;
    while (any(chosen)) {
      const double phase = phases == 1 ? 0 : greatest(hn::IfThenElseZero(chosen, lane_phases));
      const Mask alike = hn::And(chosen, lane_phases == all(phase));
      visit(static_cast<std::size_t>(phase), alike);
      chosen = hn::AndNot(alike, chosen);
    }
  }

  std::size_t phases;
  MatrixExp axes;
  Matrix plain_drift;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
