// The *map* of z^p + c: the formula's arithmetic and the state of one tile, on which the kernel's shared stages work.
// Its derivative d, of z by the sample's position, is a complex number. `Power` is `Quadratic` or `Multibrot`. A
// sample's *offset* z is measured from the reference orbit's Z, and its *whole value* is Z + z. `drift` is what each
// step adds to d, and `phase` is which of a hybrid's steps comes next: always 0 here.
//
// kernel.cpp makes an `AnalyticMap` for each tile, and every stage takes it as `tile`. `walk_on` (common/walk-inl.h)
// calls `walk_freely`. common/group-inl.h defines the other letters, such as m and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_MAP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_MAP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_MAP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_MAP_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/formula/formulas-inl.h"
#include "fractal/interior/interior.h"
#include "fractal/kernel/analytic/jump_schedule.h"
#include "fractal/kernel/analytic/return_queue.h"
#include "fractal/kernel/common/batch-inl.h"
#include "fractal/kernel/common/conformal_context-inl.h"
#include "fractal/kernel/common/results-inl.h"
#include "fractal/kernel/common/walk-inl.h"
#include "fractal/reference/jump_table.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr std::size_t group_size = 16;
using Batch = BatchOf<Group<Complex, ReferenceOrbit, group_size>>;
using PowerProbes = Group<Complex, ReferenceOrbit, probe_count>;
using Workspace = WorkspaceOf<Plain, Batch>;

/// A perturbed step from one point of a reference orbit. `Quick` makes the chain of dependent operations as short as it
/// can be.
template <class Power, bool Quick>
struct PowerPerturbation {
  Power map;
  ComplexVec reference;

  HWY_INLINE void operator()(ComplexVec& z, ComplexVec& d, ComplexVec c, ComplexVec drift) const {
    const ComplexVec w = reference + z;
    z = Quick ? map.quick_perturbed_step(reference, w, z, c) : perturbed_step(map, reference, w, z, c);
    d = mul_add(map.slope(w), d, drift);
  }
};

/// A perturbed step whose reference and offsets may be of any size.
template <class Power>
struct RescaledPowerPerturbation {
  Power map;
  Rescaling units;

  HWY_INLINE void operator()(ComplexVec& z, ComplexVec& d, ComplexVec c, ComplexVec drift) const {
    const ComplexVec w = units.scale.whole(z);
    z = perturbed_step(map, all(units.scale.reference), w, z * all(units.gain), c);
    d = mul_add(map.slope(w), d * all(units.gain), drift);
  }
};

/// One tile of z^p + c. `deep` is the reference, if there is one.
template <class Power>
struct AnalyticMap : ConformalContext<false> {
  using Probes = PowerProbes;

  static constexpr bool has_return_maps = true;
  /// Enough independent vectors in flight to hide the latency of a plain step.
  static constexpr std::size_t plain_vectors = 3;
  static_assert(plain_vectors * most_lanes == PassLengths::few);
  /// A tile is slow once its effort, or the number of moves that its groups have made, has passed one of these.
  static constexpr std::uint64_t slow_effort = 64 * tile_area;
  static constexpr std::size_t slow_moves = 512;
  /// The fewest steps in a plain pass that looks for cycles. A shorter pass would seldom find one.
  static constexpr std::size_t shortest_watched_pass = 32;

  AnalyticMap(Power power_map, const Lattice& given, const AnalyticReference* deep, const TileRequest& request,
              Samples& out, SamplePlanes& kept, ReturnQueue& returning, Cancel stop)
      : ConformalContext(given, 1, request, out, kept, stop),
        map(power_map),
        reference(deep),
        interior(lattice, deep, request, stop),
        returns(returning) {
    textbook = wholes && given.options.textbook && deep == nullptr;
    returns.close();
    // Without return maps the kernel is that of the releases whose surveys it must repeat.
    if (given.options.return_maps) log_rebased_leverage = std::log2(rebase_along_samples) + 1;
    if (!error_budget || detailed) return;
    if (deep == nullptr) {
      wants_julia_jumps = julia && given.options.jumps;
      return;
    }
    if (given.options.jumps &&
        (julia || log_farthest + static_cast<double>(axes.exponent) < log_greatest_jumping_offset))
      jumps = deep->jumps;
    if (given.options.return_maps && adaptive) wants_returns = true;
  }

  /// Call this before each move of a group. Starts to use the reference's return maps once the tile has proved slow, so
  /// that easy pictures never make the table.
  HWY_INLINE void use_returns_if_slow() {
    if (HWY_LIKELY(!wants_returns || (++moves < slow_moves && effort.steps < slow_effort))) return;
    wants_returns = false;
    use_returns();
  }

  /// Whether the tile is so near the nucleus that ends its reference that one bilinear approximation will span each
  /// period. `run_periods` (periods-inl.h) then costs less than a return map.
  [[nodiscard]] bool period_is_one_bla(double log_c) const {
    const ReferenceOrbit& orbit = reference->critical;
    if (julia || orbit.last() < 2) return false;
    const auto [whole, to] = orbit.longest_bla(1, {log_c + 1, log_c, log_tolerance(), error_budget});
    if (to != orbit.last() || whole == nullptr) return false;
    const ComplexExp by_c = ComplexExp(whole->a, whole->a_exponent) + ComplexExp(whole->b, whole->b_exponent);
    const double log_z = std::max(rough_log2(by_c) + log_c, rough_log2(orbit.float_exp(to))) + 1;
    return orbit.longest_bla(1, {std::max(map.power() * log_z, log_c) + 1, log_c, log_tolerance(), error_budget}).to ==
           to;
  }

  HWY_NOINLINE void use_returns() {
    // A sample's distance from the reference may be √2 times the larger of its coordinates, and the logarithms are
    // rough.
    const double log_spacings = log_farthest + 0.5;
    const double log_c = julia ? log_of_nothing : log_spacings + rough_log2(axes) + 0.15;
    if (period_is_one_bla(log_c)) return;
    returns.open(reference->returns->get(reference->critical, lattice.formula, cancel), map.power(), log_c,
                 log_spacings);
    // Small squares hold for as long as a return map does from several times as far from 0.
    if (jumps && returns.suits_plain_samples()) jumping_norm = std::min(16 * returns.close_norm(), 1.0 / 16);
  }

  [[nodiscard]] bool is_proved_inside(std::size_t id) const { return interior.holds(id); }

  // What the kernel's stages ask of any built-in map.

  [[nodiscard]] int power(std::size_t /*phase*/) const { return map.power(); }
  /// A bound on the factor by which a step moves two points apart, if neither's modulus is above `modulus`.
  [[nodiscard]] double steepest(std::size_t /*phase*/, double modulus) const { return map.steepest(modulus); }
  /// How many steps from inside the escape radius keep |z|² within a double.
  [[nodiscard]] int unchecked_steps() const { return map.unchecked_steps(); }
  /// `wanted`, rounded to a length in steps that a plain pass can have.
  [[nodiscard]] std::size_t pass_length(std::size_t wanted) const {
    return wanted - wanted % static_cast<std::size_t>(unchecked_steps());
  }
  /// The orbit of 0 that a `Visit` names, and its first phase.
  [[nodiscard]] std::pair<const ReferenceOrbit*, std::size_t> critical_orbit(std::size_t /*number*/) const {
    return {&reference->critical, 0};
  }

  /// A step of whole values. Without `Fused` it rounds as a textbook's loop does.
  template <bool Fused>
  HWY_INLINE void step(std::size_t /*phase*/, ComplexVec& z, ComplexVec& d, ComplexVec c, ComplexVec drift) const {
    map.template step<Fused>(z, d, c, drift);
  }

  /// The step of offsets from a point of a reference.
  [[nodiscard]] HWY_INLINE PowerPerturbation<Power, false> perturbation(Complex point, std::size_t /*phase*/) const {
    return {map, all(point)};
  }

  /// The step of offsets from step `m` of an orbit, for a reference and offsets of any size.
  [[nodiscard]] HWY_INLINE RescaledPowerPerturbation<Power> rescaled_perturbation(const ReferenceOrbit& /*orbit*/,
                                                                                  std::size_t /*m*/,
                                                                                  std::size_t /*phase*/,
                                                                                  const Rescaling& units) const {
    return {map, units};
  }

  /// The results of samples that have reached `finished_norm`. May also refine their `Details`, in `end`.
  template <bool Detailed>
  HWY_INLINE Results results(const Plain& s, Details<Detailed>& end) const {
    const Vec d_size = size(s.d);
    const ComplexVec outward = s.z * conj(s.d * (all(1.0) / d_size));
    const ComplexVec by_samples = lattice.is_stretched ? ComplexVec{(outward * conj(all(lattice.shape.matrix.x))).re,
                                                                    (outward * conj(all(lattice.shape.matrix.y))).re}
                                                       : outward;
    Results made = results_of(*this, s.z, s.n, d_size, by_samples);
    if (Detailed && lattice.is_stretched) made.reach = made.reach * hn::Sqrt(norm(by_samples) / norm(outward));
    if (Detailed && !samples.angle_x.empty()) {
      // To first order this is Böttcher's coordinate, whose angle is multiplied by exactly the power at each step.
      const ComplexVec slope = map.slope(end.beyond);
      end.beyond = mul_add(s.c, conj(slope) * (all(1.0) / (norm(slope) + all(1e-300))), end.beyond);
    }
    return made;
  }

  Power map;
  const AnalyticReference* reference;  ///< Null when plain doubles serve throughout.
  Interior interior;
  std::shared_ptr<const JumpTable> jumps;  ///< Null if jumps, which skip plain steps, do not serve this tile.
  double jumping_norm = 0;                 ///< The |z|² below which samples take the jumps about 0.
  JumpSchedule jump_schedule{48};          ///< When plain samples look for jumps past a slow cycle.
  bool wants_julia_jumps = false;          ///< Whether a tile with no reference has yet to fetch its Julia set's jumps.
  ReturnQueue& returns;
  bool wants_returns = false;      ///< Whether the tile has yet to fetch its reference's return maps.
  std::size_t moves = 0;           ///< Counted only until then.
  JumpSchedule pass_schedule{96};  ///< When plain samples look for close passes.
};

/// Takes perturbed steps with no checks, along a bilinear approximation (BLA) that is too inexact to take but still
/// shows that the offsets stay well below the reference. The longer a group has gone without a BLA, the further it goes
/// before looking for one. Returns false if no step was taken.
template <class Power, class Group>
HWY_INLINE bool walk_freely(AnalyticMap<Power>& tile, Group& group) {
  constexpr std::uint32_t most_doublings = 4;
  const double log_z = group.log_z();
  if (group.walks == 0 || !has_blas_at(group.m) || log_z < log_least_free_offset) return false;
  const std::span<const Complex> points = group.reference->values_from(group.m);
  const std::size_t most = std::min(points.size(), shortest_bla << std::min(group.walks / 2, most_doublings));
  const auto [coarse, to] =
      group.reference->longest_bla(group.m, {log_z, group.log_c, log_free_walk_share, true, group.m + most});
  if (coarse == nullptr || log_z + coarse->a_exponent < log_least_free_offset) return false;
  const auto step_from = [&](Complex point, std::size_t /*phase*/) HWY_ATTR {
    return PowerPerturbation<Power, true>{tile.map, all(point)};
  };
  const auto goes_on = [&](Complex point, std::size_t /*phase*/, std::size_t taken) {
    return taken == 0 || !tile.returns.is_close_pass(point);
  };
  return walk(tile, group, points.first(to - group.m), goes_on, step_from, [](const auto&...) HWY_ATTR {}) > 0;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
