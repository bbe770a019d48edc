// How a `WrittenGroup` of a written formula (one that the user typed as expressions) moves along its reference orbit:
// by bilinear approximations, by *walks* of steps that a bound on the offsets shows to need no tests, and otherwise by
// single steps that are judged lane by lane.
//
// release-inl.h moves batches of samples with these, and probe_moves-inl.h the probes of a series. common/group-inl.h
// defines the letters Z, z, c, d, m and `unit`. `WrittenStep::Logs` has the limits on offsets.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_STEPS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_STEPS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_STEPS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/bla-inl.h"
#include "fractal/kernel/written/map-inl.h"
#include "fractal/kernel/written/rescaled_interpreter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The exponent by which to rescale offsets of size 2^log_size. They may be vast where orbits return from infinity.
HWY_INLINE std::int64_t written_unit_for(double log_size) {
  return log_size > 100 ? static_cast<std::int64_t>(log_size) : unit_for(log_size);
}

/// Sets `next`, over 2^unit, to a × the group's variables + b × its c. `next` may be the group itself.
template <class Kind, class Group, class Values>
HWY_INLINE void apply_linear_map(const WrittenTile<Kind>& tile, const Group& group, const BlockMatrix& a,
                                 const BlockMatrix& b, std::int64_t unit, Values& next) {
  const auto as_kind = [](const Matrix& matrix) {
    if constexpr (is_conformal<Kind>) {
      return matrix.x;
    } else {
      return matrix;
    }
  };
  const auto apply_row = [&](std::size_t row, auto& to) HWY_ATTR {
    const Kind by_c = tile.julia ? Kind{} : as_kind(b.narrow(row, 0, unit - tile.axes.exponent));
    const auto drift = all(by_c * tile.axes.mantissa);
    for (std::size_t column = 0; column < a.columns; ++column) {
      const auto slope = all(as_kind(a.narrow(row, column, unit - group.unit)));
      const auto& from = variable(group, column);
      for (std::size_t i = 0; i < group.width(); i += lanes) {
        to.set(i, mul_add(slope, from.z.vector(i), column == 0 ? all(by_c) * group.c.vector(i) : to.z.vector(i)),
               mul_add(slope, from.d.vector(i), column == 0 ? drift : to.d.vector(i)));
      }
    }
  };
  if (group.memory.empty()) return apply_row(0, next);
  typename Group::Values made;
  made.memory.resize(a.rows - 1, boost::container::default_init);
  // Discrete variables have no offsets.
  made.memory.resize(group.memory.size());
  for (std::size_t row = 0; row < a.rows; ++row) apply_row(row, variable(made, row));
  variable(next, 0) = variable(made, 0);
  next.memory = made.memory;
}

/// For `take_bla`, in common/bla-inl.h.
template <class Kind, class Group, class Values>
HWY_INLINE void apply_bla(const WrittenTile<Kind>& tile, const Group& group, const WrittenBla& bla, std::int64_t unit,
                          Values& next) {
  apply_linear_map(tile, group, bla.a, bla.b, unit, next);
}

/// Copies a group's variables to `Bank::now`, and its c to `Bank::given`. c's offsets go in over 2^c_unit.
template <class Kind, class Group>
HWY_INLINE void load_registers(const WrittenTile<Kind>& tile, const Group& group, std::int64_t c_unit = 0) {
  const auto drift = all(tile.drift(c_unit));
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const ComplexVec offset = group.c.vector(i);
    tile.given().set(i, group.reference != nullptr ? offset * all(tile.c_factor(c_unit)) : tile.plain_c(offset), drift);
  }
  for (std::size_t number = 0; number < group.variables(); ++number) {
    const auto& from = variable(group, number);
    const ValueRegisters<Kind> to = tile.registers(Bank::now, number);
    for (std::size_t i = 0; i < group.width(); i += lanes) to.set(i, from.z.vector(i), from.d.vector(i));
  }
}

/// Copies the first `width` lanes of a bank's variables to a group or its `Values`.
template <class Kind, class Values>
HWY_INLINE void unload_registers(const WrittenTile<Kind>& tile, Bank bank, std::size_t width, Values& values) {
  values.memory.resize(tile.map.variables - 1, boost::container::default_init);
  for (std::size_t number = 0; number < tile.map.variables; ++number) {
    const ValueRegisters<Kind> from = tile.registers(bank, number);
    for (std::size_t i = 0; i < width; i += lanes) variable(values, number).set(i, from.vector(i).z, from.vector(i).d);
  }
}

/// The whole values Z + z of one variable, for the vector at lane `i`. `step` is null if they are whole already.
template <class Values>
HWY_INLINE auto whole_values(const Values& values, std::size_t number, std::size_t i, const WrittenStep* step,
                             std::int64_t unit) {
  const auto& offsets = variable(values, number);
  const Vec factor = all(pow2(unit));
  return Varying<decltype(offsets.d.one(0))>{
      offsets.z.vector(i) * factor + all(step != nullptr ? step->values[number] : Complex{}),
      offsets.d.vector(i) * factor};
}

template <class Group>
HWY_INLINE auto whole_values(const Group& group, std::size_t number, std::size_t i) {
  return whole_values(group, number, i, group.reference != nullptr ? &group.step() : nullptr, group.unit);
}

/// Adds the step that a group is about to take to its stripe averages and orbit traps.
template <class Kind, class Group>
HWY_INLINE void accumulate_step(const WrittenTile<Kind>& tile, const Group& group,
                                GroupAccumulators<Group::count>& accumulators) {
  RecentSteps recent;
  for (std::size_t i = 0; tile.detailed && i < group.width(); i += lanes) {
    const Varying<Kind> whole = whole_values(group, 0, i);
    recent.set(0, whole.z, whole.d);
    accumulators.add(tile, i, recent, 1);
  }
}

/// log2 of the offset below which a step can neither end an orbit, nor lose its precision, nor call for rebasing.
HWY_INLINE double log_quiet_offset(const WrittenStep& step) {
  constexpr double log_harmless_amplification = 10;
  if (step.log.amplification > log_harmless_amplification) return log_of_nothing;
  const double limit = std::min(step.log.reach - 2, std::min(step.log.branch, step.log.end) - 1);
  return step.near != nullptr ? std::min(limit, static_cast<double>(step.gap.exponent) - 2) : limit;
}

/// Walks up to a step at which bilinear approximations start, for as long as a running bound on the offsets allows.
/// With `stops_near_critical` it also stops at a step near a critical point. Returns false if no step could be taken.
template <class Kind, class Group>
HWY_INLINE bool walk_quietly(WrittenTile<Kind>& tile, Group& group, GroupAccumulators<Group::count>& accumulators,
                             bool stops_near_critical = false) {
  if (group.unit != 0) return false;
  const std::span<const WrittenStep> steps = group.reference->values_from(group.m);
  // The longer a group has gone without an approximation, the further it goes before looking for one.
  const std::size_t beyond = shortest_bla * std::min<std::size_t>(group.walks / 2, 3);
  const std::size_t most =
      std::min(steps.size(), blas_covering(group.m, shortest_bla) * shortest_bla + 1 - group.m + beyond);
  std::size_t count = 0;
  for (double log_bound = group.log_offset(); count < most; ++count) {
    const WrittenStep& step = steps[count];
    if (!step.is_ordinary || log_bound < log_rescale_below || log_bound > log_quiet_offset(step) ||
        (count > 0 && (log_bound > step.log.large || (stops_near_critical && step.near != nullptr))))
      break;
    // Beyond a fold, terms that cancel on the reference may add up.
    const double log_gain = log_bound < step.log.fold ? step.log.gain : std::max(step.log.gain, 0.0F) + 1;
    log_bound = std::max(log_bound + log_gain + (log_bound > step.log.reach - 6 ? 0.4 : 0.05),
                         group.log_c + static_cast<double>(std::max<std::int64_t>(step.slopes.by_c.exponent, 0) + 2));
  }
  if (count == 0) return false;
  const std::size_t width = group.width();
  load_registers(tile, group);
  RecentSteps recent;
  for (const WrittenStep& step : steps.first(count)) {
    for (std::size_t i = 0; tile.detailed && i < width; i += lanes) {
      const Varying<Kind> offset = tile.registers(Bank::now).vector(i);
      recent.set(0, offset.z + all(step.values.front()), offset.d);
      accumulators.add(tile, i, recent, 1);
    }
    const Program& program = tile.map.step(group.phase);
    tile.run(program, program.perturbed, width, step.values.data());
    tile.work.registers.move_on();
    group.move_on(tile, 1, cost::written_step + program.perturbed.cost);
  }
  unload_registers(tile, Bank::now, width, group);
  ++group.walks;
  return true;
}

/// The results of one step that was judged lane by lane. Each bit mask has only live lanes.
template <class Group>
struct JudgedStep {
  typename Group::Values next;
  std::int64_t unit = 0;        ///< `next` is over 2^unit.
  std::uint32_t escaped = 0;    ///< The lanes whose orbits end by escaping.
  std::uint32_t converged = 0;  ///< The lanes whose orbits end by converging.
  std::uint32_t failed = 0;     ///< The lanes whose orbits end by the formula's condition.
  std::uint32_t crossed = 0;    ///< The lanes on the other side of a branch cut or a seam than the reference.
  std::uint32_t imprecise = 0;  ///< The lanes that rounding may have moved too far.
  std::size_t cost = 0;

  /// Moves the group to the step's end.
  HWY_INLINE void apply_to(auto& tile, Group& group) const {
    group.assign(next);
    group.unit = unit;
    group.move_on(tile, 1, cost);
  }
};

/// Runs `Program::judged` with rescaling, and returns the unit in which it leaves the variables in `Bank::next`.
template <class Kind, class Group>
HWY_NOINLINE std::int64_t run_rescaled(const WrittenTile<Kind>& tile, const Program& program, const WrittenStep& step,
                                       const Group& group) {
  Registers& registers = tile.work.registers;
  RescaledInterpreter interpreter(registers, program, step, group.live);
  const auto for_each_part = [&](Bank bank, std::size_t values, const auto& visit) HWY_ATTR {
    for (std::size_t number = 0; number < values; ++number) {
      for (std::size_t part = 0; part < ValueRegisters<Kind>::used; ++part)
        visit(tile.registers(bank, number).parts[part]);
    }
  };
  load_registers(tile, group, tile.axes.exponent);
  for_each_part(Bank::given, 1, [&](Register& held) HWY_ATTR { interpreter.normalise(held, tile.axes.exponent); });
  for_each_part(Bank::now, group.variables(),
                [&](Register& held) HWY_ATTR { interpreter.normalise(held, group.unit); });
  interpreter.run(program.judged);
  std::int64_t largest = FloatExp::zero_exponent;
  for_each_part(Bank::next, group.variables(),
                [&](Register& held) { largest = std::max(largest, registers.exponent_of(held)); });
  const std::int64_t unit =
      largest == FloatExp::zero_exponent ? group.unit : written_unit_for(static_cast<double>(largest));
  for_each_part(Bank::next, group.variables(), [&](Register& held) HWY_ATTR {
    const Vec factor = all(pow2(registers.exponent_of(held) - unit));
    for (std::size_t i = 0; i < group.width(); i += lanes) held.set(i, held.vector(i) * factor);
  });
  return unit;
}

/// The lanes that rounding may have moved too far in a step. That needs a cancellation, as at a critical point that the
/// reference did not find. It shows as a sudden rise of the *leverage* |z| / |d|, in sample spacings, with z after the
/// step taken at the size of its terms before they cancel.
template <class Tile, class Group>
HWY_INLINE std::uint32_t imprecise_lanes(const Tile& tile, const WrittenStep& step, const Group& group,
                                         const JudgedStep<Group>& judged) {
  constexpr double most_leverage = 0x1p38;
  constexpr double sudden_rise = 16;
  const Vec bend = all(rough_exp2(step.log.bend + static_cast<double>(2 * group.unit - judged.unit)));
  const Vec amplification = all(rough_exp2(step.log.amplification));
  const Vec tiny = all(std::numeric_limits<double>::min());
  // A d that has cancelled to less than this is made up by the next step.
  const Vec least_d = tiny + all(tile.least_drift(judged.unit));
  std::uint32_t lost = 0;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Vec z_size = size(group.z.vector(i));
    const Vec result = size(judged.next.z.vector(i));
    Vec terms = mul_add(bend * z_size, z_size, result);
    for (std::size_t number = 0; number < tile.map.continuous; ++number) {
      const double slope = extent(step.slopes.by_variables.narrow(0, number, judged.unit - group.unit));
      terms = mul_add(all(slope), size(variable(group, number).z.vector(i)), terms);
    }
    const Vec after = terms * amplification / (size(judged.next.d.vector(i)) + least_d);
    Mask sound =
        hn::Or(after <= all(most_leverage), after <= z_size / (size(group.d.vector(i)) + tiny) * all(sudden_rise));
    // On a critical point's own orbit, offsets that do not cancel are as accurate as they can be.
    if (group.is_at_critical_point() && group.memory.empty()) sound = hn::Or(sound, terms <= result * all(0x1p16));
    for (std::size_t row = 1; row < tile.checked_variables(); ++row) {
      const auto& from = variable(group, row);
      const auto& to = variable(judged.next, row);
      const double slope = extent(step.slopes.by_variables.narrow(row, row, judged.unit - group.unit));
      const Vec own =
          mul_add(all(slope), size(from.z.vector(i)), size(to.z.vector(i))) / (size(to.d.vector(i)) + least_d);
      const Vec allowed = size(from.z.vector(i)) / (size(from.d.vector(i)) + tiny) * all(sudden_rise);
      sound = hn::And(sound, own <= hn::Max(allowed, all(most_leverage)));
    }
    lost |= bits_of(hn::Not(hn::And(sound, result < all(0x1p1000)))) << i;
  }
  return lost & group.live;
}

/// Computes one step of `program` for offsets and values of any size. `step` is the reference's run of that program.
template <class Kind, class Group>
HWY_NOINLINE void judge_step(const WrittenTile<Kind>& tile, const Program& program, const WrittenStep& step,
                             const Group& group, JudgedStep<Group>& judged) {
  // The rest of a step is then lost in a double's rounding.
  constexpr double log_linear_share = -54;
  const double log_offset = group.log_offset();
  const auto& [by_variables, by_c] = step.slopes;
  if (log_offset < std::min({step.log.reach + log_linear_share, step.log.fold - 2.0, log_quiet_offset(step)})) {
    const double log_size = std::max(group.log_z() + static_cast<double>(by_variables.exponent),
                                     group.log_c + static_cast<double>(by_c.exponent));
    judged.unit =
        log_size < 0.5 * static_cast<double>(FloatExp::zero_exponent) ? group.unit : written_unit_for(log_size);
    judged.cost = tile.costs.bla;
    return apply_linear_map(tile, group, by_variables, by_c, judged.unit, judged.next);
  }
  judged.cost = cost::written_step + program.judged.cost;
  const bool may_underflow =
      log_offset > step.log.reach && (log_offset - widest_spread) * program.highest_power < -1000;
  if (group.unit == 0 && step.is_ordinary && log_offset > log_rescale_below && !may_underflow) {
    load_registers(tile, group);
    tile.run(program, program.judged, group.width(), step.values.data());
  } else {
    judged.unit = run_rescaled(tile, program, step, group);
    judged.cost *= cost::rescaled_step;
  }
  unload_registers(tile, Bank::next, group.width(), judged.next);
  const auto below_zero = [&](std::size_t note) HWY_ATTR {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < group.width(); i += lanes)
      bits |= bits_of(hn::Not(tile.registers(Bank::notes, note).z().vector(i).re >= all(0.0))) << i;
    return bits & group.live;
  };
  judged.escaped = below_zero(0);
  judged.converged = below_zero(1) & ~judged.escaped;
  if (tile.map.has_condition) judged.failed = below_zero(2) & ~(judged.escaped | judged.converged);
  for (std::size_t cut = 0; cut < program.cuts; ++cut) judged.crossed |= below_zero(program.margins.size() + cut);
  judged.imprecise = imprecise_lanes(tile, step, group, judged);
}

/// Starts a group, whose c is set, at z₀: the formula's `start`, or in a Julia set the sample's own point.
template <class Kind, class Group>
void start_at_first_step(WrittenTile<Kind>& tile, Group& group) {
  group.memory.assign(tile.map.variables - 1, {});
  group.start(tile, tile.reference != nullptr ? &tile.reference->start() : nullptr);
  group.steps = 0;
  if (tile.julia) return;
  const Program& start = tile.map.start;
  if (group.reference == nullptr) {
    load_registers(tile, group);
    tile.run(start, start.plain, group.width());
    unload_registers(tile, Bank::next, group.width(), group);
  } else if (!start.varying.empty()) {
    JudgedStep<Group> judged;
    judge_step(tile, start, group.reference->orbit().start.value(), group, judged);
    group.assign(judged.next);
    group.unit = judged.unit;
    group.misplaced = judged.crossed | judged.imprecise;
  }
  group.measure();
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
