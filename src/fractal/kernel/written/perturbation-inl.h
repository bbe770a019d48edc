// Iterates samples of a written formula (one that the user typed as expressions) by perturbation, as offsets from a
// reference orbit. A step is its linear part plus its *rest*, the nonlinear part that offsets-inl.h computes.
//
// `run_without_series` (common/fresh_samples-inl.h) starts each batch of samples with `start_group`, or with
// `start_plain` if the tile has no reference. `run_batch` (common/batch-inl.h) then calls `release` and `advance` in
// turn until the batch is empty. A batch's numbers are in its `Group` (common/group-inl.h), one sample to a lane.
//
//   Z, m     The reference orbit's value, and the index of its current step.
//   z, c     A sample's offsets from Z and from the reference's point in the plane.
//   d        The derivative of z by the sample's position, so an error e in z moves it by e / |d| sample spacings.
//   unit     The exponent that a group's z and d share. They are stored divided by 2^unit, or "over 2^unit", so that
//            they cannot underflow. It is 0 for offsets of ordinary size.
//   log_...  A base-2 logarithm. Each `WrittenStep` of the reference has three limits on an offset: at `log_reach` the
//            rest is as large as the linear part, at `log_clear` an absolute value's corner, a branch cut or a pole may
//            be met, and at `log_leave` the sample must go on in *plain doubles*, without perturbation.
//
// Near a critical point, where a step's derivative by z is 0, the step's terms cancel and z loses its precision. If the
// reference found that point (`WrittenStep::near`), samples avoid the loss by rebasing onto the point's own orbit. If
// it did not, `cancelled_lanes` detects the loss afterwards, and those samples are redone in multiprecision.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_PERTURBATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PERTURBATION_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PERTURBATION_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_PERTURBATION_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/batch-inl.h"
#include "fractal/kernel/common/bla-inl.h"
#include "fractal/kernel/written/plain-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A step is taken as linear when log2 of the offsets is below its `log_reach` plus this. The rest is then lost in a
/// double's rounding.
constexpr double log_linear_share = -54;
/// The rest's derivative is a finite difference over this share of the offset.
constexpr double difference_share = 0x1p-24;

/// A group of up to 32 samples, with the extra state that a written formula needs.
struct WrittenGroup : Group<Matrix, WrittenOrbit, 32> {
  Values before{};              ///< The offsets one step earlier, for a formula that uses `previous` (`map.remembers`).
  std::uint32_t cancelled = 0;  ///< A bit for each lane that `cancelled_lanes` has reported since the last `release`.

  /// log2 of a bound on the offsets of all the formula's inputs: z, c and `previous`.
  [[nodiscard]] double log_offset(const InterpretedMap& tile) const {
    const double of_before =
        tile.map.remembers ? greatest_of([&](std::size_t i) HWY_ATTR { return size(before.z.vector(i)); }) : 0;
    return std::max(rough_log2(std::max(z_size, of_before)) + static_cast<double>(unit), log_c);
  }
};

using WrittenBatch = BatchOf<WrittenGroup>;
using WrittenWorkspace = WorkspaceOf<WrittenRow, WrittenBatch>;

/// Sets `next` to the linear part of a step, over 2^unit.
HWY_INLINE void linear_part(const InterpretedMap& tile, const StepSlopes& slopes, const WrittenGroup& group,
                            std::int64_t unit, WrittenGroup::Values& next) {
  const Jacobian by_z = all(slopes.by_z.narrow(unit - group.unit));
  const Jacobian by_previous = all(slopes.by_previous.narrow(unit - group.unit));
  const Matrix by_c = tile.julia ? Matrix{} : slopes.by_c.narrow(unit - tile.axes.exponent);
  const Jacobian drift = all(by_c * tile.axes.mantissa);
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    Varying sum{mul_add(all(by_c), group.c.vector(i), all(Complex{})), drift};
    const auto add = [&](const Jacobian& slope, const WrittenGroup::Values& of) HWY_ATTR {
      sum = {mul_add(slope, of.z.vector(i), sum.z),
             {mul_add(slope, of.d.x.vector(i), sum.d.x), mul_add(slope, of.d.y.vector(i), sum.d.y)}};
    };
    add(by_z, group);
    if (tile.map.remembers) add(by_previous, group.before);
    next.set(i, sum.z, sum.d);
  }
}

/// Adds the nonlinear rest of a step to `next`, for offsets that are not rescaled.
HWY_NOINLINE inline void add_rest(const InterpretedMap& tile, const Program& program, const WrittenStep& step,
                                  const WrittenGroup& group, WrittenGroup::Values& next) {
  Offset<VectorArithmetic>* offsets = tile.scratch.offsets;
  const Jacobian drift = all(tile.plain_drift);
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Varying inputs[]{{group.z.vector(i), group.d.vector(i)},
                           {group.c.vector(i) * all(tile.c_factor(0)), drift},
                           {group.before.z.vector(i), group.before.d.vector(i)}};
    Vec largest = all(0x1p-1000);
    Vec steepest = largest;
    for (const Varying& input : inputs) {
      largest = hn::Max(largest, size(input.z));
      steepest = hn::Max(steepest, size(input.d));
    }
    // The rest's derivative comes from running the step again, `nudge` sample spacings along each axis of the tile.
    const Vec nudge = hn::Min(largest * all(difference_share) / steepest, all(0x1p100));
    const auto run = [&]<std::size_t Count>() HWY_ATTR {
      for (std::size_t input = 0; input < Program::input_count; ++input) {
        const auto& [z, d] = inputs[input];
        const ComplexVec moved[]{z, z + d.x * nudge, z + d.y * nudge};
        for (std::size_t k = 0; k < Count; ++k) offsets[input * Count + k] = {moved[k], all(Complex{})};
      }
      perturb<VectorArithmetic, Count>(program, step, offsets);
      const Offset<VectorArithmetic>* result = offsets + program.result * Count;
      const ComplexVec along = (result[1].rest - result[0].rest) * (all(1.0) / nudge);
      const ComplexVec across = Count == 3 ? (result[Count - 1].rest - result[0].rest) * (all(1.0) / nudge)
                                           : ComplexVec{hn::Neg(along.im), along.re};
      next.set(i, next.z.vector(i) + result[0].rest, Jacobian{next.d.x.vector(i) + along, next.d.y.vector(i) + across});
    };
    tile.conformal ? run.template operator()<2>() : run.template operator()<3>();
  }
}

/// Sets `next` to the result of a full step, for offsets and values of any size, a sample at a time. Returns the unit
/// of `next`.
HWY_NOINLINE inline std::int64_t wide_step(const InterpretedMap& tile, const Program& program, const WrittenStep& step,
                                           const WrittenGroup& group, WrittenGroup::Values& next) {
  using Triple = std::array<ComplexExp, 3>;  // A value, and its derivatives along the two axes.
  std::array<Triple, WrittenGroup::count> results{};
  Offset<WideArithmetic>* offsets = tile.scratch.wide_offsets.data();
  // The unit has the same floor as in `take_step`, which explains the 1 << 10.
  auto log_size = static_cast<double>(tile.axes.exponent * (tile.julia ? 1 << 10 : 1));
  for (std::uint32_t rest = group.live; rest != 0; rest &= rest - 1) {
    const auto lane = static_cast<std::size_t>(std::countr_zero(rest));
    const auto lane_of = [&](const WrittenGroup::Values& of) {
      return Triple{ComplexExp(of.z.one(lane), group.unit), ComplexExp(of.d.x.one(lane), group.unit),
                    ComplexExp(of.d.y.one(lane), group.unit)};
    };
    const std::int64_t c_unit = tile.julia ? FloatExp::zero_exponent : tile.axes.exponent;
    const std::array inputs{lane_of(group),
                            Triple{ComplexExp(group.c.one(lane), c_unit), ComplexExp(tile.axes.mantissa.x, c_unit),
                                   ComplexExp(tile.axes.mantissa.y, c_unit)},
                            lane_of(group.before)};
    std::int64_t largest = FloatExp::zero_exponent;
    std::int64_t steepest = largest;
    for (const Triple& input : inputs) {
      largest = std::max(largest, input[0].exponent);
      steepest = std::max({steepest, input[1].exponent, input[2].exponent});
    }
    const FloatExp nudge(difference_share, std::clamp<std::int64_t>(largest - steepest, -500, 500));
    for (std::size_t input = 0; input < inputs.size(); ++input) {
      for (std::size_t k = 0; k < 3; ++k)
        offsets[3 * input + k] = {k == 0 ? inputs[input][0] : inputs[input][0] + inputs[input][k] * nudge, {}};
    }
    perturb<WideArithmetic, 3>(program, step, offsets);
    const Offset<WideArithmetic>* result = offsets + std::size_t{3} * program.result;
    for (std::size_t k = 0; k < 3; ++k)
      results[lane][k] = applied(step.slopes.by_z, inputs[0][k]) + applied(step.slopes.by_c, inputs[1][k]) +
                         applied(step.slopes.by_previous, inputs[2][k]) +
                         (k == 0 ? result[0].rest : (result[k].rest - result[0].rest) / nudge);
    log_size = std::max(log_size, static_cast<double>(results[lane][0].exponent));
  }
  const std::int64_t unit = unit_for(log_size);
  for (std::size_t lane = 0; lane < results.size(); ++lane)
    next.set(lane, results[lane][0].narrow(unit), Matrix{results[lane][1].narrow(unit), results[lane][2].narrow(unit)});
  return unit;
}

/// The lanes, as a bit mask, that rounding may have moved too far in the step from `group` to `next`. Such an error
/// needs a cancellation, as at a critical point that the reference did not find. That shows as a sudden rise of the
/// *leverage* |z| / |d|, in sample spacings, with z after the step taken at the size of its terms before they cancel.
HWY_INLINE std::uint32_t cancelled_lanes(const WrittenStep& step, const WrittenGroup& group,
                                         const WrittenGroup::Values& next, std::int64_t unit) {
  constexpr double most_leverage = 0x1p40;
  constexpr double sudden_rise = 256;
  const Vec linear = all(widest(step.slopes.by_z).narrow(unit - group.unit));
  const Vec bend = all(rough_exp2(step.log_bend + static_cast<double>(2 * group.unit - unit)));
  std::uint32_t lost = 0;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Vec z_size = size(group.z.vector(i));
    const Vec leverage = mul_add(bend, z_size, linear) * z_size / size(next.d.vector(i));
    lost |=
        bits_of(hn::And(leverage > all(most_leverage), leverage * size(group.d.vector(i)) > z_size * all(sudden_rise)))
        << i;
  }
  return lost & group.live;
}

/// Takes the group through one step of `program`, by the cheapest means that is accurate: the linear part alone, that
/// part plus the rest in vectors of doubles, or `wide_step`. `step` is the reference's run of the same program.
inline void take_step(const InterpretedMap& tile, const Program& program, const WrittenStep& step,
                      WrittenGroup& group) {
  constexpr double log_least_power = -900;
  const double log_offset = group.log_offset(tile);
  const bool is_linear = !program.instructions[program.result].varies ||
                         (log_offset < step.log_reach + log_linear_share && log_offset + 2 < step.log_clear);
  WrittenGroup::Values next{};
  std::int64_t unit = 0;
  if (is_linear) {
    const std::int64_t steepest = std::max(step.slopes.by_z.exponent, step.slopes.by_previous.exponent);
    // The last term is a floor for the unit. It is the sample spacing, since each step adds an offset of c. A Julia set
    // adds none, so its offsets may shrink far further: its floor, spacing^1024, only keeps the unit bounded.
    unit = unit_for(std::max({log_offset + static_cast<double>(steepest),
                              group.log_c + static_cast<double>(step.slopes.by_c.exponent),
                              static_cast<double>(tile.axes.exponent) * (tile.julia ? 1 << 10 : 1)}));
    linear_part(tile, step.slopes, group, unit, next);
  } else if (group.unit == 0 && step.tiny.empty() && log_offset * (program.highest_power + 1) > log_least_power) {
    linear_part(tile, step.slopes, group, unit, next);
    add_rest(tile, program, step, group, next);
  } else {
    unit = wide_step(tile, program, step, group, next);
  }
  if (!is_linear) group.cancelled |= cancelled_lanes(step, group, next, unit);
  const Vec factor = all(pow2(group.unit - unit));
  for (std::size_t i = 0; tile.map.remembers && i < group.width(); i += lanes)
    group.before.set(i, group.z.vector(i) * factor, group.d.vector(i) * factor);
  static_cast<WrittenGroup::Values&>(group) = next;
  group.unit = unit;
}

/// Moves the group along its reference: many steps by a bilinear approximation if one is valid, and otherwise one step.
/// Also updates `accumulators`, the samples' running stripe averages and orbit traps.
inline void advance(InterpretedMap& tile, WrittenGroup& group, GroupAccumulators<WrittenGroup::count>& accumulators) {
  if (take_bla(tile, group, accumulators) == nullptr) {
    const WrittenStep& step = group.reference->step(group.m);
    const Vec factor = all(pow2(group.unit));
    for (std::size_t i = 0; tile.detailed && i < group.width(); i += lanes) {
      RecentSteps recent;
      recent.set(0, group.z.vector(i) * factor + all(step.values[Program::z]), group.d.vector(i) * factor);
      accumulators.add(tile, i, recent, 1);
    }
    const Program& program = tile.map.step(group.phase);
    take_step(tile, program, step, group);
    group.move_on(tile, 1, cost::written_step * (2 + program.varying.size()));
  }
  group.measure();
}

/// Starts a batch, whose c is set, at step 0 of the reference orbit. Outside a Julia set, the formula's `start`
/// expression gives the first offsets.
inline void start_group(const InterpretedMap& tile, WrittenBatch& batch) {
  WrittenGroup& group = batch.group;
  group.start(tile, &tile.reference->start());
  if (const std::optional<WrittenStep>& start = group.reference->start())
    take_step(tile, tile.map.start, *start, group);
  group.measure();
}

/// Starts a batch, whose c is set, in a tile that has no reference: puts each sample's z₀ in the running queue, for
/// iteration in plain doubles. z₀ is the formula's `start` expression, or in a Julia set the sample's own point.
inline void start_plain(InterpretedMap& tile, PlainQueues<WrittenRow>& queues, const WrittenBatch& batch) {
  const Varying nothing{all(Complex{}), all(Matrix{})};
  for (std::size_t first = 0; first < batch.group.width(); first += interpreted_vectors * lanes) {
    WrittenRows rows;
    Varying starts[interpreted_vectors];
    for (std::size_t v = 0; v < interpreted_vectors; ++v) {
      const ComplexVec offset = batch.group.c.vector(first + v * lanes);
      rows[v] = {nothing,
                 nothing,
                 tile.plain_c(offset),
                 all(HUGE_VAL),
                 all(HUGE_VAL),
                 all(0.0),
                 load(&batch.id[first + v * lanes])};
      starts[v] = {tile.plain_pixel(offset), all(tile.axes.narrow())};
    }
    if (!tile.julia) run_program(tile, tile.map.start, tile.start_constants, rows, starts);
    for (std::size_t v = 0; v < interpreted_vectors; ++v) {
      rows[v].now = starts[v];
      queues.running.push(rows[v], mask_of(batch.group.live >> (first + v * lanes)));
    }
  }
}

/// Rebases the `candidates` that are nearer to the critical point `step.near` than to the reference, with any others
/// that `Rebasing` sends along. They go to the rebase queue, as offsets from that point. Returns them as a bit mask.
inline std::uint32_t rebase(InterpretedMap& tile, WrittenWorkspace& work, WrittenBatch& batch,
                            std::uint32_t candidates) {
  const WrittenGroup& group = batch.group;
  const WrittenStep& step = group.reference->step(group.m);
  const WholeScale scale = group.scale_beside(step.gap);
  const Vec factor = all(scale.offset_factor);
  Rebasing rebasing(rebase_along_growth);
  for (std::size_t i = 0; i < group.width(); i += lanes)
    rebasing.look(i, size(scale.whole(group.z.vector(i))), size(group.z.vector(i)) * factor,
                  group.d.vector(i) * factor);
  const std::uint32_t leaving = rebasing.among(candidates, group.at_end());
  if (leaving != 0) batch.rebase(tile, work.rebased, leaving, scale, tile.number_of(step.near));
  return leaving;
}

/// Moves lanes to the running queue as whole values Z + z, to go on in plain doubles, and returns them as a bit mask.
/// The lanes are the `candidates` whose offsets are near `log_leave` or beyond it, or with `every` all the candidates.
inline std::uint32_t make_plain(InterpretedMap& tile, WrittenWorkspace& work, const WrittenBatch& batch,
                                std::uint32_t candidates, bool every) {
  const WrittenGroup& group = batch.group;
  const WrittenStep& step = group.reference->step(group.m);
  const Vec factor = all(pow2(group.unit));
  const Vec least = all(rough_exp2(step.log_leave - 2 - static_cast<double>(group.unit)));
  std::uint32_t leaving = 0;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const ComplexVec z = group.z.vector(i);
    WrittenRow row{
        {z * factor + all(step.values[Program::z]), group.d.vector(i) * factor},
        {group.before.z.vector(i) * factor + all(step.values[Program::previous]), group.before.d.vector(i) * factor},
        tile.plain_c(group.c.vector(i)),
        all(HUGE_VAL),
        all(HUGE_VAL),
        load(&batch.n[i]) + all(group.steps),
        load(&batch.id[i])};
    const Mask small = hn::Max(size(z), size(group.before.z.vector(i))) < least;
    // Lanes with offsets up to 256 times smaller go to the running queue too, so that the batch does not linger half
    // empty. That is safe only where |d| is at least `plain_entry_d`, so that rounding Z + z hardly moves the sample.
    const Mask follows = hn::AndNot(thinner_than(row.now.d, all(tile.plain_entry_d())),
                                    size(z) * all(plain_offset / plain_offset_of_follower) > least);
    const Mask chosen =
        hn::And(mask_of(candidates >> i), every ? hn::FirstN(tag, lanes) : hn::Or(hn::Not(small), follows));
    row.check_rounding(hn::Max(size(z) * factor, size(all(step.values[Program::z]))));
    if (any(chosen)) work.plain.running.push(row, chosen);
    leaving |= bits_of(chosen) << i;
  }
  return leaving;
}

/// Takes out of the batch the samples that cannot follow this reference any further. Those in `group.cancelled` go to
/// the imprecise queue, those with large offsets to the running queue, and those near a critical point to the rebase
/// queue. At the end of the reference orbit every sample leaves.
inline void release(InterpretedMap& tile, WrittenWorkspace& work, WrittenBatch& batch, NoShortcuts& /*none*/) {
  WrittenGroup& group = batch.group;
  const WrittenStep& step = group.reference->step(group.m);
  std::uint32_t leaving = std::exchange(group.cancelled, 0);
  for (std::size_t i = 0; leaving != 0 && i < group.width(); i += lanes) {
    WrittenRow named{};
    named.id = load(&batch.id[i]);
    work.plain.imprecise.push(named, mask_of(leaving >> i));
  }
  const double log_offset = group.log_offset(tile);
  if (log_offset + 1 > step.log_leave)
    leaving |= make_plain(tile, work, batch, group.live & ~leaving, group.log_c + 1 > step.log_leave);
  const bool may_rebase = step.near != nullptr && !group.at_critical_point(tile);
  if (may_rebase && (group.at_end() || rough_log2(step.gap) <= log_offset + 2))
    leaving |= rebase(tile, work, batch, group.live & ~leaving);
  if (group.at_end()) leaving |= make_plain(tile, work, batch, group.live & ~leaving, true);
  batch.drop(tile, work.rebased, leaving);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
