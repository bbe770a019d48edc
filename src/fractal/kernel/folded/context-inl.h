// What every stage of the kernel for folded formulas knows about the tile.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/tile_basics-inl.h"
#include "fractal/kernel/folded/steps-inl.h"
#include "fractal/reference/reference.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A sample's whole value and derivative at step n, over 2^unit.
struct State {
  Complex z;
  Matrix d;
  std::int64_t unit = 0;
  double n = 0;
};

struct FoldedContext : TileBasics {
  FoldedContext(const Lattice& lattice, const Reference* deep, const TileRequest& request, Samples& out,
                SamplePlanes& kept, Cancel stop)
      : TileBasics(lattice, request, out, kept, stop),
        reference(deep != nullptr && deep->folded ? &*deep->folded : nullptr),
        positions(request.positions),
        axes(lattice.axes()),
        plain_drift(drift(0)),
        highest_power(lattice.formula.power),
        unchecked_steps(detailed             ? 1
                        : highest_power == 2 ? 8
                        : highest_power == 3 ? 4
                        : highest_power <= 6 ? 3
                                             : 2),
        describes_cycles(out.channels.has(Channel::cycle)) {
    double lead = 0;
    for (const Step& step : lattice.formula.steps) {
      steps.push_back({step});
      leads.push_back(lead);
      lead += std::log(step.power) * per_log_power - 1;
    }
  }

  [[nodiscard]] std::size_t phase_of(double n) const {
    return steps.size() == 1 ? 0 : static_cast<std::size_t>(n) % steps.size();
  }
  [[nodiscard]] std::size_t after(std::size_t phase) const { return phase + 1 == steps.size() ? 0 : phase + 1; }

  /// The offset of a sample from the lattice's centre, over 2^axes.exponent.
  [[nodiscard]] Complex offset(std::size_t id) const {
    return axes.mantissa((positions != nullptr ? (*positions)[id] : position_of(id)) + origin);
  }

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

  /// Notes a sample that has settled on an attracting cycle.
  void settle(std::size_t id, const State& state) {
    if (describes_cycles) settled.emplace_back(id, state);
  }

  const FoldedReference* reference;  ///< Null when plain doubles serve throughout.
  const Plane<Complex>* positions;
  MatrixExp axes;
  Matrix plain_drift;
  int highest_power;
  std::size_t unchecked_steps;  ///< So many from inside the escape radius keep |z|² within a double.
  bool describes_cycles;
  std::vector<VectorStep> steps;
  /// For each phase, how many steps of the mean power those before it are worth, less their number.
  std::vector<double> leads;
  std::vector<std::pair<std::size_t, State>> settled;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
