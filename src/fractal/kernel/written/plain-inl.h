// Iterates samples of a written formula (one that the user typed as expressions) in plain doubles, without
// perturbation. z is the orbit's value, n its count of steps, and d the derivative of z by the sample's position.
//
// `empty_queues` (common/schedule-inl.h) calls `run_plain_pass`. `start_plain` (perturbation-inl.h) also calls
// `run_program`, and finish-inl.h takes each sample's last step with `next_values`.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/schedule-inl.h"
#include "fractal/kernel/written/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// While |d| is below this share of max(|z|, 1), rounding moves a sample by too much of its spacing.
constexpr double least_vouched_d = 0x1p-40;
/// Rounding below `least_vouched_d` does harm only if d's share of z later grows again by this factor.
constexpr double harmful_regrowth = 0x1p36;

/// A vector of samples of a written formula.
struct WrittenRow {
  /// The `doubt` that marks a sample that was redone in multiprecision, so that `check_rounding` skips it.
  static constexpr double vouched = -1;
  Varying now;
  Varying before;  ///< The value one step earlier, which a formula reads as `previous`.
  ComplexVec c;
  /// The least |d| / max(|z|, 1) at the steps where d was thinner than `least_vouched_d`; infinite if there were none.
  Vec doubt;
  /// The count at which the sample stops as dust (detail finer than the samples). Infinite until the formula has
  /// magnified the sample's grain, a small disc round it (see `Dust`), to size 1.
  Vec deadline;
  Vec n;   ///< The steps taken so far.
  Vec id;  ///< The sample's index in the tile's arrays, or −1 in an empty lane.

  /// Calls `visit` with all the member vectors, for `QueueOf`.
  template <class Self, class Visit>
  static HWY_INLINE void columns(Self& s, const Visit& visit) {
    visit(s.now.z.re, s.now.z.im, s.now.d.x.re, s.now.d.x.im, s.now.d.y.re, s.now.d.y.im, s.before.z.re, s.before.z.im,
          s.before.d.x.re, s.before.d.x.im, s.before.d.y.re, s.before.d.y.im, s.c.re, s.c.im, s.doubt, s.deadline, s.n,
          s.id);
  }

  /// Updates `doubt` for the rounding of values of this size. Returns the lanes in which earlier rounding has come to
  /// matter.
  HWY_INLINE Mask check_rounding(Vec value_size) {
    const Vec scale = hn::Max(value_size, all(1.0));
    const Vec share = size(now.d) / scale;
    doubt = hn::IfThenElse(thinner_than(now.d, scale * all(least_vouched_d)),
                           hn::Min(doubt, hn::Max(share, all(0x1p-1000))), doubt);
    return hn::And(doubt > all(0.0), share > doubt * all(harmful_regrowth));
  }
};

using WrittenRows = WrittenRow[interpreted_vectors];

/// The value `z`, with the derivative that `along` gives for each of `Directions` of the tile's axes.
template <int Directions, class Along>
HWY_INLINE Varying with_derivatives(ComplexVec z, const Along& along) {
  const ComplexVec x = along(&Jacobian::x);
  return {z, {x, Directions == 2 ? along(&Jacobian::y) : x}};
}

/// One operation with its derivatives. An operand that does not vary is null, and has the value `fixed`.
template <int Directions, class Operation>
HWY_INLINE Varying apply_operation(const Varying* a, const Varying* b, ComplexVec fixed) {
  if constexpr (HasTwoOperands<Operation>) {
    if (a != nullptr && b != nullptr) {
      const Operands<ComplexVec> at{a->z, b->z, Operation::value(a->z, b->z)};
      return with_derivatives<Directions>(
          at.result, [&](auto axis) HWY_ATTR { return Operation::by_both(at, a->d.*axis, b->d.*axis); });
    }
    if (a == nullptr && !Operation::traits.commutes) {
      const Operands<ComplexVec> at{fixed, b->z, Operation::value(fixed, b->z)};
      return with_derivatives<Directions>(at.result,
                                          [&](auto axis) HWY_ATTR { return Operation::by_y(at, b->d.*axis); });
    }
  }
  const Varying& one = a != nullptr ? *a : *b;
  const ComplexVec x =
      Operation::traits.avoids_zero ? choose(size(one.z) == all(0.0), all(Complex{0x1p-900, 0}), one.z) : one.z;
  const Operands<ComplexVec> at{x, fixed, Operation::value(x, fixed)};
  return with_derivatives<Directions>(at.result, [&](auto axis) HWY_ATTR { return Operation::by_x(at, one.d.*axis); });
}

/// Runs a program with its derivatives along `Directions` of the tile's axes, for the inputs in `values`.
template <int Directions>
HWY_INLINE void interpret(const Program& program, std::span<const Complex> constants, Varying* values) {
  for (const std::size_t i : program.varying) {
    const Program::Instruction& instruction = program.instructions[i];
    const bool a_varies = program.instructions[instruction.a].varies;
    const bool b_varies = program.instructions[instruction.b].varies;
    const ComplexVec fixed = all(constants[a_varies ? instruction.b : instruction.a]);
    with_operation<VectorArithmetic>(instruction.op, [&]<class Operation>(Operation) HWY_ATTR {
      for (std::size_t v = 0; v < interpreted_vectors; ++v) {
        values[i * interpreted_vectors + v] = apply_operation<Directions, Operation>(
            a_varies ? &values[instruction.a * interpreted_vectors + v] : nullptr,
            b_varies ? &values[instruction.b * interpreted_vectors + v] : nullptr, fixed);
      }
    });
  }
}

/// Runs a program on `rows`, and puts its values and their derivatives in `results`.
HWY_NOINLINE inline void run_program(const InterpretedMap& tile, const Program& program,
                                     std::span<const Complex> constants, const WrittenRows& rows,
                                     Varying (&results)[interpreted_vectors]) {
  Varying* values = tile.scratch.values;
  for (std::size_t v = 0; v < interpreted_vectors; ++v) {
    values[Program::z * interpreted_vectors + v] = rows[v].now;
    values[Program::c * interpreted_vectors + v] = {rows[v].c, all(tile.plain_drift)};
    if (program.remembers) values[Program::previous * interpreted_vectors + v] = rows[v].before;
  }
  tile.conformal ? interpret<1>(program, constants, values) : interpret<2>(program, constants, values);
  for (std::size_t v = 0; v < interpreted_vectors; ++v) {
    results[v] = program.instructions[program.result].varies ? values[program.result * interpreted_vectors + v]
                                                             : Varying{all(constants[program.result]), all(Matrix{})};
    if (tile.conformal) results[v].d.y = {hn::Neg(results[v].d.x.im), results[v].d.x.re};
  }
}

/// The next values of some lanes, each of which may be at another phase of a hybrid.
HWY_INLINE void next_values(const InterpretedMap& tile, const WrittenRows& rows,
                            const Mask (&chosen)[interpreted_vectors], Varying (&next)[interpreted_vectors]) {
  if (tile.map.programs.size() == 1)
    return run_program(tile, tile.map.programs.front(), tile.constants.front(), rows, next);
  Varying results[interpreted_vectors];
  std::size_t last_run = SIZE_MAX;
  for (std::size_t v = 0; v < interpreted_vectors; ++v) {
    next[v] = rows[v].now;
    tile.by_phase(rows[v].n, chosen[v], [&](std::size_t phase, Mask alike) HWY_ATTR {
      const std::size_t number = tile.map.of_phase[phase];
      if (std::exchange(last_run, number) != number)
        run_program(tile, tile.map.programs[number], tile.constants[number], rows, results);
      next[v] = choose(alike, results[v], next[v]);
    });
  }
}

/// The lanes whose step from `from` to `to` is shorter than the formula's `converge`, which ends an orbit.
HWY_INLINE Mask converges(const InterpretedMap& tile, ComplexVec from, ComplexVec to) {
  return norm(to - from) < all(tile.map.converge * tile.map.converge);
}
/// The lanes beyond the bailout radius. A value that is not finite escapes too.
HWY_INLINE Mask escapes(const InterpretedMap& tile, ComplexVec z) {
  return hn::Not(norm(z) <= all(tile.map.bailout * tile.map.bailout));
}

/// The fates of one vector's lanes during a pass. A lane that ends is left as it was before its last step.
struct WrittenFates {
  Varying start;  ///< The value at the start of the pass, for cycle detection.
  Vec resolving;  ///< The |d|² at which dust is resolved, where |z| is at most 1.
  Mask live, ended, resolved, imprecise;

  HWY_INLINE void begin(const InterpretedMap& tile, const WrittenRow& row) {
    start = row.now;
    resolving = tile.clears_dust ? tile.planes.resolving_norms.read(row.id) : all(HUGE_VAL);
    live = row.id >= all(0.0);
    ended = resolved = imprecise = hn::FirstN(tag, 0);
  }

  /// Moves the live lanes of `row` on to `next`, and notes those that end, lose their precision or stop as dust.
  HWY_INLINE void take(InterpretedMap& tile, WrittenRow& row, const Varying& next) {
    const Mask ends = hn::And(live, hn::Or(escapes(tile, next.z), converges(tile, row.now.z, next.z)));
    ended = hn::Or(ended, ends);
    if (tile.detailed)
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        SamplePlane& plane = tile.planes.accumulators[accumulator];
        plane.write(hn::IfThenElse(live, row.id, all(Queue::nobody)),
                    accumulated(accumulator, plane.read(row.id), row.now.z, norm(row.now.d)));
      });
    live = hn::AndNot(ends, live);
    row.before = choose(live, row.now, row.before);
    row.now = choose(live, next, row.now);
    row.n += hn::IfThenElseZero(live, all(1.0));
    imprecise = hn::Or(imprecise, hn::And(live, row.check_rounding(size(row.now.z))));
    live = hn::AndNot(imprecise, live);
    if (!tile.clears_dust) return;
    const Mask grown = norm(row.now.d) > resolving * hn::Max(norm(row.now.z), all(1.0));
    row.deadline = hn::Min(row.deadline, hn::IfThenElse(grown, row.n + all(dust_grace), all(HUGE_VAL)));
    resolved = hn::Or(resolved, hn::And(live, row.n >= row.deadline));
    live = hn::AndNot(resolved, live);
  }

  /// Ends the lanes that have settled on a cycle. An orbit that is only converging slowly does not count as one.
  HWY_INLINE void drop_settled(const InterpretedMap& tile, const WrittenRow& row) {
    constexpr double log_least_cycle = 20;
    Mask settled = CycleTest::after(row.n, tile.julia).holds(row.now.z, row.now.d, start.z, start.d);
    if (tile.map.converge > 0)
      settled = hn::And(settled,
                        size(row.now.z - start.z) * all(std::exp2(log_least_cycle)) < size(row.now.z - row.before.z));
    if (tile.map.remembers) settled = hn::And(settled, size(row.now.z - start.z) < all(0x1p-40));
    live = hn::AndNot(settled, live);
  }
};

/// Runs the vectors from sample `first` of the running queue for up to `length` steps, and puts each sample in its next
/// queue. Returns the steps taken.
HWY_NOINLINE inline std::size_t run_written_rows(InterpretedMap& tile, PlainQueues<WrittenRow>& queues,
                                                 std::size_t first, std::size_t length) {
  WrittenRows rows;
  WrittenFates fates[interpreted_vectors];
  for (std::size_t v = 0; v < interpreted_vectors; ++v)
    fates[v].begin(tile, rows[v] = queues.running.vector(first + v * lanes));
  std::size_t done = 0;
  while (done < length && any(hn::Or(fates[0].live, fates[1].live))) {
    Varying next[interpreted_vectors];
    next_values(tile, rows, {fates[0].live, fates[1].live}, next);
    const bool looks_for_cycles = ++done % (4 * tile.phases) == 0;
    for (std::size_t v = 0; v < interpreted_vectors; ++v) {
      fates[v].take(tile, rows[v], next[v]);
      if (looks_for_cycles) fates[v].drop_settled(tile, rows[v]);
    }
  }
  for (std::size_t v = 0; v < interpreted_vectors; ++v) {
    const Mask in_time = hn::And(fates[v].live, rows[v].n <= all(tile.limit));
    tile.effort.undecided += hn::CountTrue(tag, hn::AndNot(in_time, fates[v].live));
    for (const auto& [queue, chosen] : {std::pair{&queues.running, bits_of(in_time)},
                                        {&queues.escaped, bits_of(fates[v].ended)},
                                        {&queues.resolved, bits_of(fates[v].resolved)},
                                        {&queues.imprecise, bits_of(fates[v].imprecise)}}) {
      if (chosen != 0) queue->push(rows[v], mask_of(chosen));
    }
  }
  return done;
}

/// Takes every running sample through one *pass*, of as many steps as `lengths` chooses, and puts it in its next queue.
/// A sample that has settled on a cycle or passed the iteration limit goes in none.
inline void run_plain_pass(InterpretedMap& tile, PlainQueues<WrittenRow>& queues, PassLengths& lengths) {
  const std::size_t length = std::max(lengths.next(), 4 * tile.phases);
  run_blocks(tile, queues.running, lengths,
             {interpreted_vectors, cost::written_plain_step + tile.map.programs.front().varying.size()},
             [&](std::size_t first, std::size_t /*total*/) { return run_written_rows(tile, queues, first, length); });
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
