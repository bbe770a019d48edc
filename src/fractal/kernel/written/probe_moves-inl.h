// How the *probes* of a series (test points on the rim of a disc; see series/probes-inl.h) move under an analytic
// formula that the user typed. Besides being smooth, the orbits inside the disc must not end, nor meet a pole or a
// branch point. Under perturbation the reference's bounds show that. In plain doubles each probe's value must be
// further from any such place than its derivative d takes it within the disc.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_PROBE_MOVES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PROBE_MOVES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PROBE_MOVES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_PROBE_MOVES_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/series/probes-inl.h"
#include "fractal/kernel/written/together-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using AnalyticWrittenTile = WrittenTile<Complex>;
using WrittenProbes = AnalyticWrittenTile::Probes;

HWY_INLINE bool ready_for_plain(const AnalyticWrittenTile& /*tile*/, const WrittenProbes& probes) {
  return probes.reference == nullptr;
}

/// No sample ends while its series holds.
HWY_INLINE unsigned lanes_past_their_end(const AnalyticWrittenTile& /*tile*/, const WrittenBatch<Complex>& /*batch*/) {
  return 0;
}

/// Moves the probes of one square, for `run_probes`.
class WrittenProbeMover {
 public:
  explicit WrittenProbeMover(AnalyticWrittenTile& tile) : tile_(tile) {}

  /// Takes a step, a run of steps or a bilinear approximation. The probes are of no use if the move ends them.
  ProbeMove move(WrittenProbes& probes, ProbeAccumulators& accumulators) {
    radius_ = accumulators.radius;
    if (probes.misplaced != 0) return {ProbesEnd::rough};
    if (probes.reference != nullptr && !probes.is_at_critical_point()) {
      const WrittenStep& step = probes.step();
      const bool must_leave = probes.at_end() || is_near_seam(probes);
      if ((must_leave || probes.Base::log_z() > step.log.large) && thin_lanes(tile_, probes, plain_entry_margin) == 0)
        make_whole(probes);
    }
    if (probes.reference != nullptr) return move_perturbed(probes, accumulators);
    const Step stopped_by = run_plainly(probes, &accumulators);
    if (stopped_by == Step::sound) return {};
    if (stopped_by == Step::near_end) return {all_end_soon(probes) ? ProbesEnd::escaping : ProbesEnd::rough};
    const CriticalPoint* point = tile_.reference != nullptr && stopped_by == Step::collapses
                                     ? tile_.critical_point_near(probes.phase, probes.z.one(0))
                                     : nullptr;
    if (point == nullptr) return {ProbesEnd::rough};
    rebase_together(tile_, probes, *point, {point->place * -1, 1, 0});
    return move_perturbed(probes, accumulators);
  }

  /// Whether every probe has settled on an attracting cycle since `earlier`.
  [[nodiscard]] bool have_settled(const WrittenProbes& probes, const WrittenProbes& earlier) const {
    if (probes.reference != earlier.reference || probes.phase != earlier.phase) return false;
    if (probes.reference != nullptr && tile_.map.converge > 0) {
      // As in `WrittenTile::may_settle`.
      const double first_step = abs(probes.reference->point(1) - probes.reference->point(0));
      if (!(8 * probes.z_size * pow2(probes.unit) < first_step)) return false;
    }
    const Vec n = all(probes.steps);
    const Vec factor = all(pow2(earlier.unit - probes.unit));
    for (std::size_t i = 0; i < probe_count; i += lanes) {
      const Varying<Complex> now{probes.z.vector(i), probes.d.vector(i)};
      const Varying<Complex> then{earlier.z.vector(i) * factor, earlier.d.vector(i) * factor};
      Mask holds = probes.reference != nullptr
                       ? CycleTest::after(n, tile_.julia).holds(now.z, now.d, then.z, then.d)
                       : HWY_NAMESPACE::have_settled(tile_, n, now, then, load(&step_sizes_[i]));
      for (std::size_t number = 0; number < probes.memory.size(); ++number)
        holds = hn::And(
            holds, has_returned(n, probes.memory[number].z.vector(i), earlier.memory[number].z.vector(i) * factor));
      if (!hn::AllTrue(tag, holds)) return false;
    }
    return true;
  }

  /// What `run_probes` reports, given why the probes stopped.
  ProbesEnd conclusion(const WrittenProbes& probes, ProbesEnd end) {
    // Each sample must find its own cycle to describe it.
    if (tile_.describes_cycles) return end == ProbesEnd::settled ? ProbesEnd::escaping : end;
    const bool may_be_attracted = probes.reference != nullptr ? probes.at_end() : least_d(probes) < 0x1p-20;
    return end == ProbesEnd::rough && may_be_attracted && probes.misplaced == 0 ? follow_attraction(probes) : end;
  }

 private:
  enum class Step { sound, near_end, near_pole, thin, collapses };
  static constexpr std::size_t steps_in_a_run = 4;

  static bool is_near_seam(const WrittenProbes& probes) {
    return probes.log_offset() > std::min(probes.step().log.branch, probes.step().log.end);
  }

  ProbeMove move_perturbed(WrittenProbes& probes, ProbeAccumulators& accumulators) {
    if (probes.at_end() || is_near_seam(probes)) return {ProbesEnd::rough};
    const bool is_linear = take_bla(tile_, probes, accumulators) != nullptr;
    if (!is_linear && !walk_quietly(tile_, probes, accumulators)) {
      JudgedStep<WrittenProbes> judged;
      judge_step(tile_, tile_.map.step(probes.phase), probes.step(), probes, judged);
      if ((judged.escaped | judged.converged | judged.crossed | judged.imprecise) != 0) return {ProbesEnd::rough};
      accumulate_step(tile_, probes, accumulators);
      judged.apply_to(tile_, probes);
    }
    probes.measure();
    // With several variables, terms may cancel even in a linear move.
    return {std::nullopt, !rebase_if_due(tile_, probes) && is_linear && probes.memory.empty()};
  }

  /// Computes one step in plain doubles, from `Bank::now` to `Bank::next`.
  Step plain_step(std::size_t phase) {
    const WrittenMap& map = tile_.map;
    const Program& program = map.step(phase);
    tile_.run(program, program.probing, probe_count);
    tile_.effort.steps += (2 * cost::written_step + program.probing.cost) * 2 * probe_count;
    const Vec radius = all(radius_);
    Mask clear = hn::FirstN(tag, lanes);
    Mask regular = clear;
    Mask thin = hn::FirstN(tag, 0);
    Mask shrinks = thin;
    for (std::size_t i = 0; i < probe_count; i += lanes) {
      const Varying<Complex> from = tile_.registers(Bank::now).vector(i);
      const Varying<Complex> to = tile_.registers(Bank::next).vector(i);
      // The greatest modulus is on the rim, which may bulge between probes.
      const Vec room = all(map.returns_from_infinity ? map.plain_range : map.bailout) - size(to.d) * radius * all(0.25);
      clear = hn::And(clear, hn::And(room > all(0.0), norm(to.z) < room * room));
      if (map.converge > 0) {
        store(size(to.z - from.z), &step_sizes_[i]);
        // A series' error is a share of d, and must be small beside the steps, or it would pass for one.
        const Vec reach = size(to.d - from.d) * radius + size(to.d) + all(map.converge);
        clear = hn::And(clear, load(&step_sizes_[i]) > reach * all(1.5));
      }
      for (std::size_t number = 0; number < program.singular_values; ++number) {
        const Varying<Complex> value = tile_.registers(Bank::notes, number).vector(i);
        regular = hn::And(regular, size(value.z) > size(value.d) * radius * all(1.5));
      }
      // A first step may not depend on the position at all.
      thin = hn::Or(thin, hn::And(tile_.is_thin(to), size(from.d) > all(0.0)));
      shrinks = hn::Or(shrinks, size(to.d) * all(8.0) < size(from.d));
    }
    if (!hn::AllTrue(tag, clear)) return Step::near_end;
    if (!hn::AllTrue(tag, regular)) return Step::near_pole;
    return !any(thin) ? Step::sound : any(shrinks) ? Step::collapses : Step::thin;
  }

  /// Takes a run of plain steps, or as many of them as are sound. Returns what stopped it if it took none. Without
  /// `accumulators`, d may become thin.
  Step run_plainly(WrittenProbes& probes, ProbeAccumulators* accumulators) {
    // A sample that converges needs its last two steps, so it must not start just before its last.
    const std::size_t lag = tile_.map.converge > 0 ? 1 : 0;
    load_registers(tile_, probes);
    std::size_t phase = probes.phase;
    for (std::size_t k = 0; k < steps_in_a_run + lag; ++k, phase = tile_.after(phase)) {
      Step step = plain_step(phase);
      if (accumulators == nullptr && step >= Step::thin) step = Step::sound;
      if (k >= lag && (step == Step::sound || (lag > 0 && step >= Step::thin))) {
        if (accumulators != nullptr && tile_.stripes) accumulate_step(tile_, probes, *accumulators);
        unload_registers(tile_, lag > 0 ? Bank::now : Bank::next, probe_count, probes);
        probes.steps += 1;
        probes.phase = tile_.after(probes.phase);
        probes.measure();
        if (step != Step::sound) break;
      } else if (step != Step::sound) {
        return k > lag ? Step::sound : step;
      }
      tile_.work.registers.move_on();
    }
    tile_.count_plain_steps(plain_steps_ += steps_in_a_run);
    return Step::sound;
  }

  /// Whether every probe's orbit ends within a few steps, so that smaller squares would gain little.
  bool all_end_soon(const WrittenProbes& probes) {
    const WrittenMap& map = tile_.map;
    load_registers(tile_, probes);
    std::uint32_t going = probes.live;
    for (std::size_t k = 0, phase = probes.phase; k < 2 * steps_in_a_run && going != 0;
         ++k, phase = tile_.after(phase)) {
      plain_step(phase);
      for (std::size_t i = 0; i < probe_count; i += lanes) {
        const ComplexVec z = tile_.registers(Bank::next).z().vector(i);
        const Mask moves = norm(z - tile_.registers(Bank::now).z().vector(i)) >= all(map.converge * map.converge);
        going &= ~(bits_of(hn::Not(hn::And(moves, norm(z) <= all(map.bailout * map.bailout)))) << i);
      }
      tile_.work.registers.move_on();
    }
    return going == 0;
  }

  /// Where orbits are drawn together, d becomes too small for a polynomial. The rim can still show that the whole disc
  /// settles, as long as d does not grow again, which would magnify the rounding.
  ProbesEnd follow_attraction(WrittenProbes probes) {
    constexpr double most_regrowth = 0x1p12;
    if (probes.reference != nullptr) make_whole(probes);
    WrittenProbes earlier = probes;
    const double first = least_d(probes);
    for (double least = first; probes.steps <= tile_.limit; tile_.cancel.check()) {
      if (run_plainly(probes, nullptr) != Step::sound ||
          !(least_d(probes) <= std::min(least * most_regrowth, first * 64)))
        return ProbesEnd::rough;
      least = std::min(least, least_d(probes));
      if (have_settled(probes, earlier)) return ProbesEnd::settled;
      if (probes.steps > earlier.steps * checkpoint_growth) earlier = probes;
    }
    return ProbesEnd::at_limit;
  }

  AnalyticWrittenTile& tile_;
  double radius_ = 0;  ///< Of the disc, in sample spacings.
  double plain_steps_ = 0;
  std::array<double, probe_count> step_sizes_{};  ///< The size of each probe's last plain step.
};

HWY_INLINE WrittenProbeMover probe_mover(AnalyticWrittenTile& tile, const Square& /*square*/) {
  return WrittenProbeMover(tile);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
