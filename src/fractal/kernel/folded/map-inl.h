// The kernel's *map* (a formula's arithmetic, with the state of one tile) for formulas made of reflections and powers,
// such as the Burning Ship, and for hybrids that take such steps in turn. The derivative is a matrix. `FoldedMap`'s
// members mean what `AnalyticMap`'s do, in analytic/map-inl.h.
//
// folded_kernel.cpp makes a `FoldedMap` for each tile, and the stages in common/ take it as `tile`.
// `run_without_series` calls `start_plain` or `start_group` for each batch. common/group-inl.h defines the letters z,
// c, d, m and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_MAP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_MAP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_MAP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_MAP_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/batch-inl.h"
#include "fractal/kernel/common/results-inl.h"
#include "fractal/kernel/folded/steps-inl.h"
#include "fractal/reference/reference.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using Whole = WholeOf<Matrix>;
using FoldedGroup = Group<Matrix, FoldedReferenceOrbit, 32>;
using FoldedBatch = BatchOf<FoldedGroup>;
using FoldedWorkspace = WorkspaceOf<Whole, FoldedBatch>;

/// A perturbed step from one point of a reference orbit. `Rescaled` allows a reference and offsets of any size.
template <bool Rescaled>
struct FoldedPerturbation {
  VectorStep step;
  ReferenceStep reference;

  HWY_INLINE void operator()(ComplexVec& z, Jacobian& d, ComplexVec c, const Jacobian& drift) const {
    step.perturb<Rescaled>(reference, z, d, c, drift);
  }
};

/// One tile of a folded formula. `deep` is the reference, if there is one.
struct FoldedMap : TileContext<Matrix> {
  /// Two vectors hide the latency of a step, and more would not fit the registers.
  static constexpr std::size_t plain_vectors = 2;
  static constexpr std::size_t shortest_watched_pass = 1;

  FoldedMap(const Lattice& lattice, const FoldedReference* deep, const TileRequest& request, Samples& out,
            SamplePlanes& kept, Cancel stop)
      : TileContext(lattice, lattice.axes(), std::get<Folded>(lattice.formula.rule).steps.size(), request, out, kept,
                    stop),
        reference(deep),
        highest_power(lattice.formula.power()),
        run_length(detailed ? 1 : mandelreel::unchecked_steps(highest_power)),
        describes_cycles(out.channels.has(Channel::cycle)) {
    double lead = 0;
    for (const Step& each : std::get<Folded>(lattice.formula.rule).steps) {
      steps.push_back({each});
      leads.push_back(lead);
      lead += std::log(each.power) * per_log_power - 1;
    }
  }

  [[nodiscard]] int power(std::size_t phase) const { return steps[phase].step.power; }
  /// A fold (an absolute value) moves no two points further apart, so the bound is that of the power.
  [[nodiscard]] double steepest(std::size_t phase, double modulus) const {
    return steepest_slope(power(phase), modulus);
  }
  [[nodiscard]] int unchecked_steps() const { return run_length; }
  [[nodiscard]] std::size_t pass_length(std::size_t wanted) const {
    const auto rounded_up = [](std::size_t length, std::size_t to) { return (length + to - 1) / to * to; };
    return rounded_up(rounded_up(wanted, static_cast<std::size_t>(run_length)), phases);
  }
  [[nodiscard]] std::pair<const FoldedReferenceOrbit*, std::size_t> critical_orbit(std::size_t phase) const {
    return {&reference->critical[phase], phase};
  }

  template <bool Fused>
  HWY_INLINE void step(std::size_t phase, ComplexVec& z, Jacobian& d, ComplexVec c, const Jacobian& drift) const {
    steps[phase].take<Fused>(z, d, c, drift);
  }

  [[nodiscard]] HWY_INLINE FoldedPerturbation<false> perturbation(const RoundedStep& point, std::size_t phase) const {
    return {steps[phase], {point.z, point.power, steps[phase].step.before(point.z), 1, 1}};
  }

  [[nodiscard]] FoldedPerturbation<true> rescaled_perturbation(const FoldedReferenceOrbit& orbit, std::size_t m,
                                                               std::size_t phase, const Rescaling& units) const {
    // A real or imaginary part that would overflow in the offsets' unit is clamped: it need only stay far above them.
    const auto in_unit = [](const PartsExp& z, std::int64_t unit) {
      const auto part = [&](const FloatExp& x) {
        return x.mantissa * pow2(std::min<std::int64_t>(x.exponent - unit, 1000));
      };
      return Complex{part(z.re), part(z.im)};
    };
    const StepValues values = orbit.orbit().step_values(m, orbit.value(m));
    return {steps[phase],
            {in_unit(values.z, units.from_unit), in_unit(values.power, units.unit),
             steps[phase].step.before.slope(values.z.signs())(units.scale.reference), units.scale.offset_factor,
             units.gain}};
  }

  template <bool Detailed>
  HWY_INLINE Results results(const Whole& s, Details<Detailed>& /*end*/) const {
    Vec n = s.n;
    if (std::abs(leads.back()) > 0 || phases > 2) {
      by_phase(s.n, s.id >= all(0.0),
               [&](std::size_t phase, Mask alike) HWY_ATTR { n += hn::IfThenElseZero(alike, all(leads[phase])); });
    }
    const Vec d_size = size(s.d);
    const Jacobian d = s.d * (all(1.0) / d_size);
    // Along a ridge the gradient vanishes. This gives it a direction there.
    const Vec least = all(0x1p-100);
    const ComplexVec outward{mul_add(s.z.re, d.x.re, s.z.im * d.x.im) + least,
                             mul_add(s.z.re, d.y.re, s.z.im * d.y.im)};
    Results made = results_of(*this, s.z, n, d_size, outward);
    if (Detailed) made.reach = made.distance * hn::Sqrt(norm(outward) / (norm(s.z) * norm(d)));
    return made;
  }

  void settle(std::size_t id, const Visit<Matrix>& visit) {
    if (describes_cycles) settled.emplace_back(id, visit);
  }

  const FoldedReference* reference;  ///< Null when plain doubles serve throughout.
  int highest_power;
  int run_length;         ///< The unchecked steps in a run.
  bool describes_cycles;  ///< Whether the tile holds `Channel::cycle`.
  std::vector<VectorStep> steps;
  /// For each phase, a correction to the smooth count: what the steps before that phase are worth in steps of the mean
  /// power, minus their number.
  std::vector<double> leads;
  std::vector<std::pair<std::size_t, Visit<Matrix>>> settled;  ///< Each settled sample's id and state.
};

/// Starts a batch, whose c is set, in a tile that has no reference: queues its samples for iteration in plain doubles.
/// A sample far outside goes straight to the escaped queue, since unchecked steps would overflow.
inline void start_plain(FoldedMap& tile, FoldedWorkspace& work, const FoldedBatch& batch) {
  PlainQueues<Whole>& queues = work.plain;
  for (std::size_t i = 0; i < batch.group.width(); i += lanes) {
    const ComplexVec offset = batch.group.c.vector(i);
    const Whole first{tile.plain_pixel(offset), all(tile.axes.narrow()), tile.plain_c(offset),
                      all(tile.julia ? 0.0 : 1.0), load(&batch.id[i])};
    const Mask live = mask_of(batch.group.live >> i);
    const Mask outside = norm(first.z) > all(tile.bailout_norm());
    if (any(outside)) queues.escaped.push(first, hn::And(live, outside));
    const bool from_zero = tile.phase_of(tile.julia ? 0 : 1) != 0;
    queues.running.push(from_zero ? Whole{all(Complex{}), all(Matrix{}), first.c, all(0.0), first.id} : first,
                        hn::AndNot(outside, live));
  }
}

/// Starts a batch, whose c is set, at step 0 of the reference orbit.
inline void start_group(const FoldedMap& tile, FoldedBatch& batch) {
  batch.group.start(tile, &tile.reference->start());
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
