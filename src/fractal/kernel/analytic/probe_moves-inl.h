// How the *probes* of a series (test points on the rim of a disc; see series/probes-inl.h) move under z^p + c, and the
// other things that `TileRun` (series/squares-inl.h) asks of that map.
//
// z is a probe's offset from the reference orbit Z, d its derivative by the position, and m the reference's current
// step. z and d are stored "over 2^unit": divided by that (see common/group-inl.h).

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_MOVES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_MOVES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_MOVES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_MOVES_INL_H
#endif

#include <hwy/highway.h>

#include <optional>
#include <vector>

#include "fractal/kernel/analytic/probe_jumps-inl.h"
#include "fractal/kernel/analytic/probe_returns-inl.h"
#include "fractal/kernel/analytic/proofs-inl.h"
#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/common/release-inl.h"
#include "fractal/kernel/series/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Rebases the probes: their offsets become whole values Z + z, at the start of the critical orbit.
template <class Map>
HWY_INLINE void rebase(const AnalyticMap<Map>& tile, PowerProbes& probes) {
  if (probes.reference == nullptr || (probes.m == 0 && probes.reference == &tile.reference->critical)) return;
  const WholeScale scale = probes.whole_scale();
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    probes.z.set(i, scale.whole(probes.z.vector(i)));
    probes.d.set(i, probes.d.vector(i) * all(scale.offset_factor));
  }
  probes.reference = &tile.reference->critical;
  probes.m = 0;
  probes.unit = scale.unit;
  probes.measure();
}

/// Whether the reference orbit has ended, or some probe is nearer to 0 than to the reference.
HWY_INLINE bool must_rebase(const PowerProbes& probes) {
  if (probes.at_end()) return true;
  if (probes.clear_of_zero()) return false;
  const WholeScale scale = probes.whole_scale();
  bool cancels = false;
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    cancels |= any(size(scale.whole(probes.z.vector(i))) < size(probes.z.vector(i)) * all(scale.offset_factor));
  }
  return cancels;
}

/// Whether the probes can go on in plain doubles, without perturbation.
template <class Map>
HWY_INLINE bool ready_for_plain(const AnalyticMap<Map>& tile, const PowerProbes& probes) {
  return probes.reference == nullptr || (probes.is_large() && least_d(probes) > tile.plain_entry_d());
}

/// Takes the probes through one run of unchecked steps in plain doubles.
template <class Map>
HWY_INLINE void plain_run(AnalyticMap<Map>& tile, PowerProbes& probes, ProbeAccumulators& accumulators) {
  rebase(tile, probes);
  constexpr std::size_t vectors = probe_count / lanes;
  const ComplexVec drift = all(tile.plain_drift);
  ComplexVec z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = probes.z.vector(v * lanes);
    d[v] = probes.d.vector(v * lanes);
    c[v] = tile.plain_c(probes.c.vector(v * lanes));
  }
  RecentSteps recents[vectors];
  int taken = 0;
  while (taken < tile.map.unchecked_steps()) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      if (tile.stripes) recents[v].set(static_cast<std::size_t>(taken), z[v], d[v]);
      tile.template step<true>(0, z[v], d[v], c[v], drift);
    }
    ++taken;
    if (tile.returns.is_close_pass({hn::GetLane(z[0].re), hn::GetLane(z[0].im)})) break;
  }
  for (std::size_t v = 0; v < vectors; ++v) {
    probes.z.set(v * lanes, z[v]);
    probes.d.set(v * lanes, d[v]);
    if (tile.stripes) accumulators.add(tile, v * lanes, recents[v], taken);
  }
  probes.steps += taken;
  probes.measure();
  tile.effort.steps += cost::plain_run_of_probes * probe_count;
}

/// How many probes have escaped. Only whole counts need to know that while the probes are still offsets from the
/// reference.
template <class Map>
HWY_INLINE std::size_t escaped_points(const AnalyticMap<Map>& tile, const PowerProbes& probes) {
  const bool offsets = tile.wholes && probes.reference != nullptr;
  if (offsets ? !probes.may_have_escaped(tile) : probes.unit != 0 || probes.z_size < (tile.wholes ? 1 : 2)) return 0;
  const ComplexVec reference = all(offsets ? probes.reference->point(probes.m) : Complex{});
  const Vec bailout = all(tile.bailout_norm() + (offsets ? escape_slack : 0));
  std::size_t count = 0;
  for (std::size_t i = 0; i < probe_count; i += lanes)
    count += hn::CountTrue(tag, hn::Not(norm(probes.z.vector(i) * all(pow2(probes.unit)) + reference) <= bailout));
  return count;
}

/// Whether every probe has settled on an attracting cycle since `earlier`.
template <class Map>
HWY_INLINE bool settled(const AnalyticMap<Map>& tile, const PowerProbes& probes, const PowerProbes& earlier) {
  const double factor = pow2(earlier.unit - probes.unit);
  if (std::abs(probes.z.re[0] - earlier.z.re[0] * factor) > probes.z_size * far_from_return) return false;
  const CycleTest cycle_test = CycleTest::after(all(probes.steps), tile.julia);
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    const Mask holds = cycle_test.holds(probes.z.vector(i), probes.d.vector(i), earlier.z.vector(i) * all(factor),
                                        earlier.d.vector(i) * all(factor));
    if (!hn::AllTrue(tag, holds)) return false;
  }
  return true;
}

/// Offers some of a square's samples for an interior proof. Returns how the probes end if proofs leave too few samples
/// to need a series, and otherwise nothing.
template <class Map>
HWY_NOINLINE std::optional<ProbesEnd> end_by_proof(AnalyticMap<Map>& tile, const PowerProbes& probes,
                                                   const Square& square) {
  const auto [x, y, side] = square;
  if (tile.interior.due(tile.effort.steps)) {
    std::vector<std::uint16_t> indexes;
    for (const int down : {1, side / 2 + 1, side - 1}) {
      for (const int across : {1, side / 2 + 1, side - 1})
        indexes.push_back(static_cast<std::uint16_t>(tile_index(x + across, y + down)));
    }
    tile.interior.seek(indexes, probes.steps, tile.effort.steps);
  }
  if (!tile.interior.any()) return std::nullopt;
  if (!tile.julia) {
    const int left = tile.interior.left_in(x, y, side);
    if (left > 2 * int{probe_count}) return std::nullopt;
    return left == 0 ? ProbesEnd::settled : ProbesEnd::rough;
  }
  constexpr double share = 0.7;  // The rim may bulge between probes.
  const ComplexVec reference = all(probes.reference != nullptr ? probes.reference->point(probes.m) : Complex{});
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    const ComplexVec w = probes.z.vector(i) * all(pow2(probes.unit)) + reference;
    if (trapped(tile, w, probes.steps, share) != (1U << lanes) - 1) return std::nullopt;
  }
  return ProbesEnd::settled;
}

/// Moves the probes of one square, for `run_probes`.
template <class Map>
class PowerProbeMover {
 public:
  PowerProbeMover(AnalyticMap<Map>& tile, const Square& square) : tile_(tile), square_(square), returns_(tile) {}

  /// Takes a step, a run of steps or a bilinear approximation. The probes are of no use if the move ends them.
  HWY_INLINE ProbeMove move(PowerProbes& probes, ProbeAccumulators& accumulators) {
    if (probes.steps >= next_look_) {
      next_look_ = probes.steps * checkpoint_growth + 1;
      const bool worth_a_look = tile_.interior.any() || tile_.interior.due(tile_.effort.steps);
      if (const auto end = worth_a_look ? end_by_proof(tile_, probes, square_) : std::nullopt) return {end};
    }
    bool linear = false;
    const MapOutcome outcome = try_return_map(probes);
    // Samples repeat a map far more cheaply than probes do, so a small square gains nothing by going on.
    if (outcome == MapOutcome::meets_zero || (returns_.repeats() > 0 && square_.side <= widest_square_without_repeats))
      return {ProbesEnd::rough};
    if (outcome == MapOutcome::taken) {
      if (must_rebase(probes) || is_at_close_pass(probes)) rebase(tile_, probes);
    } else if (!jumped(probes) && (probes.steps < perturb_until_ || !ready_for_plain(tile_, probes) ||
                                   !ran_plainly(probes, accumulators))) {
      linear = !probes.at_end() && advance(tile_, probes, accumulators);
      if (must_rebase(probes)) {
        rebase(tile_, probes);
        linear = false;
      }
    }
    const std::size_t escaped = escaped_points(tile_, probes);
    if (escaped > 0) return {escaped == probe_count ? ProbesEnd::escaping : ProbesEnd::rough};
    return {std::nullopt, linear};
  }

  /// Whether every probe has settled on an attracting cycle since `earlier`.
  [[nodiscard]] HWY_INLINE bool have_settled(const PowerProbes& probes, const PowerProbes& earlier) const {
    return settled(tile_, probes, earlier);
  }

  /// What `run_probes` reports, given why the probes stopped.
  static ProbesEnd conclusion(const PowerProbes& /*probes*/, ProbesEnd end) { return end; }

 private:
  static constexpr int widest_square_without_repeats = 8;
  /// Between tests, the probes take at most this many plain steps, and one in `untested_share` of those so far.
  static constexpr double most_untested_steps = 64;
  static constexpr double untested_share = 8;

  /// Whether the probes are near 0, and lose next to nothing by rebasing there.
  [[nodiscard]] HWY_INLINE bool is_at_close_pass(const PowerProbes& probes) const {
    if (!tile_.returns.is_open() || probes.at_critical_point(tile_)) return tile_.returns.is_open();
    if (probes.walks == 0 || !tile_.returns.is_close_pass(probes.reference->point(probes.m))) return false;
    const WholeScale scale = probes.whole_scale();
    return extent(scale.reference) < least_d(probes) * scale.offset_factor * rebase_along_samples;
  }

  HWY_INLINE MapOutcome try_return_map(PowerProbes& probes) {
    tile_.use_returns_if_slow();
    if (!returns_.is_due(probes.steps) || !is_at_close_pass(probes)) return MapOutcome::none;
    PowerProbes next = probes;
    rebase(tile_, next);
    const MapOutcome outcome = returns_.take(next);
    if (outcome == MapOutcome::taken) probes = next;
    return outcome;
  }

  /// Takes jumps past a slow cycle, if the probes have gone long without a shortcut. A jump is no longer than the steps
  /// that they have gone so, since the series loses a move that proves too long.
  HWY_INLINE bool jumped(PowerProbes& probes) {
    if (!tile_.jumps || !tile_.jumps->has_slow_cycle() || !tile_.lattice.options.return_maps) return false;
    if (probes.reference != nullptr && probes.walks == 0 && plain_steps_ == 0) slow_since_ = probes.steps;
    slow_since_ = std::min(slow_since_, probes.steps);
    const double slow_steps = probes.steps - slow_since_;
    if (slow_steps < next_jump_ || probes.unit != 0 || !(least_d(probes) > tile_.plain_entry_d())) return false;
    PowerProbes next = probes;
    rebase(tile_, next);
    if (!take_jumps_together(tile_, next, std::min(slow_steps, tile_.limit - probes.steps))) {
      next_jump_ = slow_steps * checkpoint_growth + shortest_jump;
      return false;
    }
    plain_steps_ += 1;
    probes = next;
    return true;
  }

  /// Takes a run of plain steps, unless it would leave |d| too small for plain doubles.
  HWY_INLINE bool ran_plainly(PowerProbes& probes, ProbeAccumulators& accumulators) {
    const double error = accumulators.stripe_error;
    const auto stripes = accumulators.stripes();
    PowerProbes next = probes;
    // Testing the series costs several runs, so probes that have lasted long are tested less often.
    const bool patient = tile_.lattice.options.return_maps && !tile_.detailed;
    const double until = probes.steps + (patient ? std::min(plain_steps_ / untested_share, most_untested_steps) : 0);
    bool precise = true;
    for (bool goes_on = true; goes_on;) {
      plain_run(tile_, next, accumulators);
      tile_.count_plain_steps(plain_steps_ += tile_.map.unchecked_steps());
      precise = next.reference == nullptr || !(least_d(next) < tile_.least_plain_d);
      goes_on = next.steps < until && precise && next.z_size < 2 && !tile_.returns.is_close_pass(next.z.one(0));
    }
    if (precise) {
      probes = next;
      return true;
    }
    perturb_until_ = next.steps;
    accumulators.stripe_error = error;
    accumulators.stripes() = stripes;
    return false;
  }

  AnalyticMap<Map>& tile_;
  Square square_;
  double next_look_ = 0;
  double perturb_until_ = 0;
  double plain_steps_ = 0;
  double slow_since_ = HUGE_VAL;          ///< The step since which the probes have only walked, run or jumped.
  double next_jump_ = 4 * shortest_jump;  ///< The steps after that at which they next look for jumps.
  ProbeReturns<Map> returns_;
};

template <class Map>
HWY_INLINE PowerProbeMover<Map> probe_mover(AnalyticMap<Map>& tile, const Square& square) {
  return {tile, square};
}

/// Starts a group, whose c is set, at z₀.
template <class Map, class Group>
HWY_INLINE void start_at_first_step(const AnalyticMap<Map>& tile, Group& group) {
  group.start(tile, tile.reference != nullptr ? &tile.reference->start() : nullptr);
}

/// The lanes, as a bit mask, that are already past the escape radius although the probes are not, so that their whole
/// counts are unknown.
template <class Map>
HWY_INLINE unsigned lanes_past_their_end(const AnalyticMap<Map>& tile, const Batch& batch) {
  const auto& group = batch.group;
  const ComplexVec reference = all(group.reference != nullptr ? group.reference->point(group.m) : Complex{});
  const Vec bailout = all(tile.escape_norm + escape_slack);
  unsigned bits = 0;
  for (std::size_t i = 0; tile.wholes && i < group_size; i += lanes)
    bits |= bits_of(norm(group.z.vector(i) * all(pow2(group.unit)) + reference) > bailout) << i;
  return bits;
}

/// Queues a batch's samples for iteration in plain doubles.
template <class Map>
HWY_INLINE void go_plain(const AnalyticMap<Map>& tile, Workspace& work, const Batch& batch) {
  const auto& group = batch.group;
  const WholeScale unscaled{group.reference != nullptr ? group.reference->point(group.m) : Complex{}, 1, 0};
  push_whole(tile, batch, unscaled, group.live, work.plain.running);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
