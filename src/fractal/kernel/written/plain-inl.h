// Iterates samples of a written formula (one that the user typed as expressions) in plain doubles, without
// perturbation. z is the orbit's value, n its count of steps, and d the derivative of z by the sample's position.
//
// `empty_queues` (common/schedule-inl.h) calls `run_plain_pass` and `recover_imprecise`. A sample whose d is *thin*, so
// small that rounding may move it, is *watched*: its rounding errors are carried through the steps like a derivative.
// It rebases if it passes a critical point, and is *stranded* if the errors come to matter.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_PLAIN_INL_H
#endif

#include <hwy/highway.h>

#include <optional>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/written/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The lanes whose z has settled on an attracting cycle since `earlier`. An orbit that is only converging has not: it
/// has come no nearer to `earlier` than the size of its last step.
template <class Kind>
HWY_INLINE Mask have_settled(const WrittenTile<Kind>& tile, Vec n, const Varying<Kind>& now,
                             const Varying<Kind>& earlier, Vec step_size) {
  const Vec moved = size(now.z - earlier.z);
  // Towards a fixed point at 0 that c does not move, both z and d die away.
  const Mask dying = hn::And(moved < all(0x1p-40), size(now.d) < size(earlier.d) * all(0.5));
  const Mask settled = hn::Or(dying, CycleTest::after(n, tile.julia).holds(now.z, now.d, earlier.z, earlier.d));
  return tile.map.converge > 0 ? hn::And(settled, moved * all(0x1p20) < step_size) : settled;
}

/// The lanes in which a variable other than z has returned to an earlier value.
HWY_INLINE Mask has_returned(Vec n, ComplexVec now, ComplexVec earlier) {
  return size(now - earlier) * n <= hn::Max(size(now), all(0x1p-20)) * all(returned_z_share);
}

enum class PassKind {
  quick,
  watched,
  grace  ///< The last steps of samples that are resolved as dust (detail finer than the samples).
};

/// One block of samples during a pass. A lane whose sample has left goes on with meaningless values.
template <class Kind, PassKind Pass>
class WrittenBlock {
  using Row = WholeOf<Kind>;
  using Value = Varying<Kind>;
  static constexpr bool is_watched = Pass == PassKind::watched;

 public:
  /// Reads `count` samples of a queue, from sample `first`.
  WrittenBlock(WrittenTile<Kind>& tile, const QueueOf<Row>& queue, std::size_t first, std::size_t count)
      : tile_(tile), work_(tile.work), count_(count), least_drift_(tile.least_drift(0)) {
    for (std::size_t i = 0; i < count; i += lanes) {
      const Row row = rows_[i / lanes] = queue.vector(first + i);
      store(row.n, &n_[i]);
      store(hn::IfThenElse(hn::FirstN(tag, count - i), row.id, all(Queue::nobody)), &id_[i]);
    }
  }

  /// Takes the samples through about `length` steps, and puts each in its next queue. Returns the most steps taken.
  std::size_t run(std::size_t length) {
    std::size_t longest = 0;
    // The samples of a hybrid that are due the same step go together. All end due the first.
    for (std::uint32_t left = UINT32_MAX >> (block_size - count_); left != 0;) {
      phase_ = tile_.phase_of(n_[static_cast<std::size_t>(std::countr_zero(left))]);
      live_ = left;
      if (tile_.phases > 1)
        for_each_lane(left,
                      [&](std::size_t lane) { live_ &= ~(std::uint32_t{tile_.phase_of(n_[lane]) != phase_} << lane); });
      left &= ~live_;
      take_steps(Pass == PassKind::grace ? length
                                         : length + (tile_.phases - (phase_ + length) % tile_.phases) % tile_.phases);
      longest = std::max(longest, done_);
    }
    return longest;
  }

 private:
  [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(std::bit_width(live_)); }
  [[nodiscard]] std::size_t index(std::size_t lane) const {
    return static_cast<std::size_t>(static_cast<int>(id_[lane]));
  }
  [[nodiscard]] HWY_INLINE Vec counts(std::size_t i) const { return load(&n_[i]) + all(static_cast<double>(done_)); }
  [[nodiscard]] HWY_INLINE Value now(std::size_t i) const { return tile_.registers(Bank::now).vector(i); }
  [[nodiscard]] HWY_INLINE Value next(std::size_t i) const { return tile_.registers(Bank::next).vector(i); }

  /// The registers of what `KeptValues::value` holds under this number.
  [[nodiscard]] ValueRegisters<Kind> kept_registers(std::size_t number) const {
    return number == 0 ? work_.registers.template before<Kind>() : tile_.registers(Bank::now, number);
  }
  [[nodiscard]] std::size_t first_kept() const { return tile_.map.converge > 0 ? 0 : 1; }

  /// The live lanes for which `test(i)` holds, given the first lane i of each vector.
  template <class Test>
  [[nodiscard]] HWY_INLINE std::uint32_t lanes_where(const Test& test) const {
    std::uint32_t bits = 0;
    for (std::size_t i = 0, end = width(); i < end; i += lanes) bits |= bits_of(test(i)) << i;
    return bits & live_;
  }

  void begin() {
    done_ = 0;
    for (std::size_t i = 0; i < width(); i += lanes) {
      const Row& row = rows_[i / lanes];
      const Vec ids = load(&id_[i]);
      tile_.registers(Bank::now).set(i, row.z, row.d);
      tile_.given().set(i, row.c, all(tile_.plain_drift));
      if (tile_.clears_dust) store(tile_.planes.resolving_norms.read(ids), &resolving_[i]);
      if (tile_.detailed)
        tile_.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
          store(tile_.planes.accumulators[accumulator].read(ids), &accumulators_.values[accumulator][i]);
        });
    }
    for (std::size_t number = first_kept(); number < tile_.map.variables; ++number) {
      for_each_lane(live_, [&, held = kept_registers(number)](std::size_t lane) HWY_ATTR {
        const LoneVarying<Kind>& kept = work_.kept.value(index(lane), number);
        held.set(lane, kept.z, kept.d);
      });
    }
    for (std::size_t number = 0; number < tile_.map.variables; ++number) {
      const ValueRegisters<Kind> held = tile_.registers(Bank::now, number);
      if (is_watched)
        for_each_lane(
            live_, [&](std::size_t lane) HWY_ATTR { held.error().set(lane, work_.kept.error(index(lane), number)); });
      if (number > 0) first_memory_[number - 1] = held.z();
    }
  }

  HWY_NOINLINE void take_steps(std::size_t length) {
    constexpr std::size_t shortest_watch_for_cycles = 24;
    const std::size_t between_looks =
        Pass != PassKind::grace && length >= shortest_watch_for_cycles ? 8 * tile_.phases : SIZE_MAX;
    begin();
    std::size_t cost = 0;
    for (std::size_t next_look = between_looks; live_ != 0 && done_ < length;) {
      const Program& program = tile_.map.step(phase_);
      const Routine& routine = is_watched ? program.watched : program.plain;
      tile_.run(program, routine, width());
      cost += (cost::written_step + routine.cost) * std::max(width(), most_lanes);
      if (Pass == PassKind::grace && done_ + 1 == length) stop_as_dust();
      const std::uint32_t eventful = is_watched ? live_ : eventful_lanes();
      const std::uint32_t ended = eventful != 0 ? judge(eventful) : 0;
      if (tile_.detailed) accumulate();
      release(ended);
      work_.registers.move_on();
      phase_ = tile_.after(phase_);
      if (++done_ != next_look) continue;
      next_look += between_looks;
      drop_settled();
      tile_.cancel.check();
    }
    tile_.effort.steps += cost;
    send_on();
  }

  /// The greatest |z|² with which a sample stays.
  [[nodiscard]] double greatest_norm() const {
    const WrittenMap& map = tile_.map;
    return map.returns_from_infinity ? map.plain_range * map.plain_range : map.bailout_norm;
  }

  /// The lanes in which the step just computed fails the formula's condition.
  [[nodiscard]] HWY_INLINE Mask fails(std::size_t i) const {
    return tile_.map.has_condition ? tile_.registers(Bank::notes).z().vector(i).re < all(0.0) : hn::FirstN(tag, 0);
  }

  /// A cheap test of the step just computed, which spares `judge` at most steps.
  [[nodiscard]] HWY_INLINE std::uint32_t eventful_lanes() const {
    const Vec bailout = all(greatest_norm());
    const Vec converge = all(tile_.map.converge * tile_.map.converge);
    const Vec least = all(Pass == PassKind::quick ? tile_.least_d() : 0.0);
    const bool converges = tile_.map.converge > 0;
    const bool dusty = Pass == PassKind::quick && tile_.clears_dust;
    const ValueRegisters<Kind> results = tile_.registers(Bank::next);
    const Register& inputs = tile_.registers(Bank::now).z();
    return live_ & ~lanes_where([&](std::size_t i) HWY_ATTR {
             const auto [z, d] = results.vector(i);
             const Vec z_norm = norm(z);
             const Vec scale = hn::Max(z_norm, all(1.0));
             Mask quiet = z_norm <= bailout;
             if constexpr (is_conformal<Kind>) {
               quiet = hn::AndNot(norm(d) < least * least * scale, quiet);
             } else {
               quiet = hn::AndNot(thinner_than(d, least * hn::Max(size(z), all(1.0))), quiet);
             }
             if (converges) quiet = hn::AndNot(norm(z - inputs.vector(i)) < converge, quiet);
             if (tile_.map.has_condition) quiet = hn::AndNot(fails(i), quiet);
             if (dusty) quiet = hn::AndNot(norm(d) > load(&resolving_[i]) * scale, quiet);
             return quiet;
           });
  }

  /// Decides the fates of the `eventful` lanes in the step just computed. Those that go to another queue take that step
  /// again there. Returns the lanes whose orbits end with it.
  HWY_NOINLINE std::uint32_t judge(std::uint32_t eventful) {
    std::uint32_t ended = 0;
    for (std::size_t i = 0; i < width(); i += lanes) {
      unsigned open = eventful >> i & live_ >> i & ((1U << lanes) - 1);
      if (open == 0) continue;
      const auto those = [&](Mask mask) HWY_ATTR { return std::exchange(open, open & ~bits_of(mask)) & bits_of(mask); };
      const Value from = now(i);
      const Value to = next(i);
      const Mask beyond = hn::Not(norm(to.z) <= all(greatest_norm()));
      const Mask converging = hn::AndNot(beyond, norm(to.z - from.z) < all(tile_.map.converge * tile_.map.converge));
      if (tile_.map.returns_from_infinity) strand(those(beyond) << i);
      for (std::size_t number = 0; is_watched && number < tile_.checked_variables(); ++number)
        strand(those(is_misplaced(i, number)) << i);
      const Mask failing = hn::AndNot(hn::Or(beyond, converging), fails(i));
      if (const unsigned ending = those(hn::Or(failing, hn::Or(beyond, converging))); ending != 0) {
        const auto values_in = [&](Bank bank) HWY_ATTR {
          return [this, bank, i](std::size_t number) HWY_ATTR { return tile_.registers(bank, number).vector(i); };
        };
        work_.ended.push(tile_.last_step(kept_registers(0).vector(i), values_in(Bank::now), values_in(Bank::next),
                                         converging, failing, counts(i), load(&id_[i])),
                         mask_of(ending));
        ended |= ending << i;
      }
      if (open == 0 || Pass == PassKind::grace) continue;
      if (tile_.clears_dust)
        send(those(norm(to.d) > load(&resolving_[i]) * hn::Max(norm(to.z), all(1.0))) << i, work_.plain.resolved);
      const Mask thin = tile_.is_thin(to);
      const Mask collapses = hn::And(thin, size(to.d) * all(8.0) < size(from.d));
      if (tile_.reference != nullptr)
        rebase((open & bits_of(is_watched ? hn::And(is_placed(i), collapses) : collapses)) << i);
      if (is_watched && phase_ == 0 && tile_.reference != nullptr) restart(open << i & live_, i);
      // A d that has only drifted below the limit has a margin left.
      const Mask doubtful = tile_.reference != nullptr ? hn::Or(collapses, tile_.is_thin(to, 0x1p-6)) : thin;
      if (!is_watched) watch((open & bits_of(doubtful)) << i & live_);
    }
    return ended;
  }

  /// The watched lanes whose errors before the step have moved their samples by a negligible share of the spacing.
  [[nodiscard]] HWY_INLINE Mask is_placed(std::size_t i, std::size_t number = 0) const {
    const ValueRegisters<Kind> held = tile_.registers(Bank::now, number);
    return hn::Not(size(held.error().vector(i)) > hn::Max(size(held.vector(i).d), all(least_drift_)) * all(0x1p-12));
  }

  /// The watched lanes whose errors matter. One that is large beside d does no harm while it is tiny beside z.
  [[nodiscard]] HWY_INLINE Mask is_misplaced(std::size_t i, std::size_t number) const {
    const ValueRegisters<Kind> held = tile_.registers(Bank::next, number);
    const Vec error = size(held.error().vector(i));
    const auto [z, d] = held.vector(i);
    const Vec allowed = hn::Max(hn::Max(size(z), all(1.0)) * all(0x1p-33), size(d) * all(0x1p-12));
    return hn::AndNot(is_placed(i, number), hn::Not(hn::And(error <= allowed, error < all(HUGE_VAL))));
  }

  void accumulate() {
    RecentSteps recent;
    for (std::size_t i = 0; i < width(); i += lanes) {
      recent.set(0, now(i).z, now(i).d);
      accumulators_.add(tile_, i, recent, 1);
    }
  }

  /// Takes lanes out of the block, and saves their accumulators.
  HWY_INLINE void release(std::uint32_t leaving) {
    if (leaving == 0) return;
    if (tile_.detailed)
      tile_.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        for_each_lane(leaving, [&](std::size_t lane) {
          tile_.planes.accumulators[accumulator].values()[index(lane)] = accumulators_.values[accumulator][lane];
        });
      });
    live_ &= ~leaving;
  }

  /// The same for samples that go on later, whose other values are saved too.
  void keep(std::uint32_t leaving) {
    for (std::size_t number = first_kept(); number < tile_.map.variables; ++number) {
      for_each_lane(leaving, [&, held = kept_registers(number)](std::size_t lane)
                                 HWY_ATTR { work_.kept.value(index(lane), number) = held.one(lane); });
    }
    release(leaving);
  }

  void send(std::uint32_t leaving, QueueOf<Row>& queue) {
    if (leaving == 0) return;
    for (std::size_t i = 0; i < block_size && leaving >> i != 0; i += lanes) {
      const Mask chosen = mask_of(leaving >> i);
      if (any(chosen)) queue.push({now(i).z, now(i).d, rows_[i / lanes].c, counts(i), load(&id_[i])}, chosen);
    }
    keep(leaving);
  }

  /// Sends lanes to the watched pass. Their errors so far count only if they have been watched.
  void watch(std::uint32_t leaving) {
    if (leaving == 0) return;
    for (std::size_t number = 0; number < tile_.map.variables; ++number) {
      for_each_lane(leaving, [&, held = tile_.registers(Bank::now, number)](std::size_t lane) HWY_ATTR {
        work_.kept.error(index(lane), number) =
            is_watched ? held.error().one(lane) : step_rounding * extent(held.z().one(lane));
      });
    }
    send(leaving, work_.plain.imprecise);
  }

  void strand(std::uint32_t leaving) {
    for_each_lane(leaving,
                  [&](std::size_t lane) { tile_.stranded.push_back(static_cast<std::uint16_t>(index(lane))); });
    release(leaving);
  }

  /// Rebases those of the lanes, in the vector at `i`, that have come very near the formula's start.
  void restart(std::uint32_t candidates, std::size_t i) {
    const CriticalPoint* first = tile_.reference->first_point();
    if (first == nullptr || tile_.map.variables > 1) return;
    const Mask near = hn::And(size(now(i).z - all(first->place)) < all(0x1p-10), counts(i) > all(0.0));
    rebase(candidates & bits_of(hn::And(near, hn::And(is_placed(i), tile_.is_thin(now(i))))) << i, first);
  }

  /// Rebases lanes onto a point, or else those that are near a critical point onto that, unless they have just come
  /// from it.
  void rebase(std::uint32_t candidates, const CriticalPoint* onto = nullptr) {
    for_each_lane(candidates, [&](std::size_t lane) HWY_ATTR {
      const auto [z, d] = tile_.registers(Bank::now).one(lane);
      const double n = n_[lane] + static_cast<double>(done_);
      if (std::exchange(work_.kept.rebased_at[index(lane)], n) == n) return;
      const CriticalPoint* point = onto != nullptr ? onto : tile_.critical_point_near(phase_, z);
      if (point == nullptr) return;
      keep(std::uint32_t{1} << lane);
      work_.rebased.add(tile_, index(lane), {z - point->place, d, 0, n, tile_.number_of(point)});
    });
  }

  void stop_as_dust() {
    for (std::size_t i = 0; i < width(); i += lanes) {
      auto last = LastStep<Kind>::of(now(i), now(i), next(i), hn::FirstN(tag, 0), counts(i), load(&id_[i]));
      last.kind = all(double{LastStep<Kind>::dust});
      work_.ended.push(last, mask_of(live_ >> i));
    }
    release(live_);
  }

  void drop_settled() {
    const std::uint32_t settled = lanes_where([&](std::size_t i) HWY_ATTR {
      const Row& first = rows_[i / lanes];
      const Vec step_size = size(now(i).z - kept_registers(0).z().vector(i));
      Mask holds = have_settled(tile_, counts(i), now(i), Value{first.z, first.d}, step_size);
      for (std::size_t number = 1; number < tile_.map.variables; ++number)
        holds = hn::And(
            holds, has_returned(counts(i), kept_registers(number).z().vector(i), first_memory_[number - 1].vector(i)));
      // A condition may tell apart values that are as near as that, so under one they must return exactly.
      for (std::size_t number = 0; tile_.map.has_condition && number < tile_.map.variables; ++number) {
        const ComplexVec value = tile_.registers(Bank::now, number).z().vector(i);
        const ComplexVec earlier = number == 0 ? first.z : first_memory_[number - 1].vector(i);
        holds = hn::And(holds, size(value - earlier) <= size(value) * all(0x1p-46));
      }
      return holds;
    });
    for_each_lane(tile_.describes_cycles ? settled : 0, [&](std::size_t lane) HWY_ATTR {
      const auto [z, d] = tile_.registers(Bank::now).one(lane);
      tile_.settle(index(lane), {z, d, 0, n_[lane] + static_cast<double>(done_), tile_.no_orbit});
    });
    if (settled != 0) keep(settled);
  }

  /// Queues the samples that are left at the end of a pass, unless they have passed the iteration limit.
  void send_on() {
    const std::uint32_t late = lanes_where([&](std::size_t i) HWY_ATTR { return counts(i) > all(tile_.limit); });
    tile_.effort.undecided += static_cast<std::uint64_t>(std::popcount(late));
    release(late);
    if (is_watched)
      watch(lanes_where([&](std::size_t i) HWY_ATTR {
        Mask stays = hn::Or(tile_.is_thin(now(i), plain_entry_margin), hn::Not(is_placed(i)));
        for (std::size_t number = 1; number < tile_.checked_variables(); ++number)
          stays = hn::Or(stays, tile_.is_thin_memory(tile_.registers(Bank::now, number).vector(i), plain_entry_margin));
        return stays;
      }));
    send(live_, work_.plain.running);
  }

  WrittenTile<Kind>& tile_;
  WrittenWorkspace<Kind>& work_;
  std::size_t count_;
  double least_drift_;
  Row rows_[block_size / lanes];  ///< The samples at the start of the pass.
  std::array<Register, max_variables - 1> first_memory_;
  alignas(64) std::array<double, block_size> n_, id_;
  alignas(
      64) std::array<double, block_size> resolving_;  ///< The |d|² at which dust is resolved, where |z| is at most 1.
  GroupAccumulators<block_size> accumulators_;
  std::uint32_t live_ = 0;
  std::size_t phase_ = 0;
  std::size_t done_ = 0;  ///< The steps taken in this pass.
};

/// Takes every sample of a queue through a pass of about `length` steps. Returns the most steps that any took.
template <PassKind Pass, class Kind>
std::size_t run_pass(WrittenTile<Kind>& tile, QueueOf<WholeOf<Kind>>& queue, std::size_t length) {
  std::size_t longest = 0;
  const std::size_t total = queue.take();
  // Each block is read before the one before it runs, since that may write a whole vector past its own samples.
  std::array<std::optional<WrittenBlock<Kind, Pass>>, 2> blocks;
  for (std::size_t first = 0; first < total + block_size; first += block_size) {
    tile.cancel.check();
    if (first < total) blocks[first / block_size % 2].emplace(tile, queue, first, std::min(block_size, total - first));
    if (first > 0) longest = std::max(longest, blocks[(first / block_size + 1) % 2]->run(length));
  }
  return longest;
}

/// The same for as many steps as `lengths` chooses.
template <PassKind Pass, class Kind>
void run_adaptive_pass(WrittenTile<Kind>& tile, QueueOf<WholeOf<Kind>>& queue, PassLengths& lengths) {
  const std::size_t before = queue.count();
  if (before == 0) return;
  const std::size_t steps = run_pass<Pass>(tile, queue, lengths.next());
  lengths.record(steps, before, queue.count());
}

template <class Kind>
void run_plain_pass(WrittenTile<Kind>& tile, PlainQueues<WholeOf<Kind>>& queues, PassLengths& lengths) {
  run_adaptive_pass<PassKind::quick>(tile, queues.running, lengths);
  tile.count_plain_steps(static_cast<double>(lengths.age()));
}

template <class Kind>
void recover_imprecise(WrittenTile<Kind>& tile, WrittenWorkspace<Kind>& work) {
  run_adaptive_pass<PassKind::watched>(tile, work.plain.imprecise, tile.watched_lengths);
}

/// Ends the samples that are resolved as dust. They were queued before the step that resolved them.
template <class Kind>
void end_dust(WrittenTile<Kind>& tile) {
  run_pass<PassKind::grace>(tile, tile.work.plain.resolved, dust_grace + 2);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
