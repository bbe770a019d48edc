// What every stage of the kernel for folded formulas knows about the tile.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_CONTEXT_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/folded/steps-inl.h"
#include "fractal/kernel/stepped/context-inl.h"
#include "fractal/reference/reference.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

struct FoldedContext : SteppedContext {
  FoldedContext(const Lattice& lattice, const Reference* deep, const TileRequest& request, Samples& out,
                SamplePlanes& kept, Cancel stop)
      : SteppedContext(lattice, lattice.formula.steps.size(), request, out, kept, stop),
        reference(deep != nullptr && deep->folded ? &*deep->folded : nullptr),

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

  /// A `Visit`'s orbit is its phase. This gives both.
  [[nodiscard]] std::pair<const FoldedOrbit*, std::size_t> critical_orbit(std::size_t phase) const {
    return {&reference->critical[phase], phase};
  }

  /// Notes a sample that has settled on an attracting cycle.
  void settle(std::size_t id, const State& state) {
    if (describes_cycles) settled.emplace_back(id, state);
  }

  const FoldedReference* reference;  ///< Null when plain doubles serve throughout.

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
