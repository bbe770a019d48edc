// Samples in plain doubles skip steps by *jumps*, the polynomials of a `JumpTable`, which jump_probes-inl.h makes.
//
// `run_plain_pass` (common/plain-inl.h) calls `skip_plain_steps` before each pass. Here z is the orbit's value itself,
// not an offset, d is its derivative by the sample's position, and n is its count of steps.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/close_passes-inl.h"
#include "fractal/kernel/analytic/jump_probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Loads a vector's worth of columns, from column `first`, of a matrix that has a row for each lane.
HWY_INLINE void load_columns(const std::array<const double*, lanes>& rows, std::size_t first, Vec* columns) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < lanes; ++i) columns[i] = load(rows[i] + first);
#if HWY_TARGET != HWY_SCALAR
    // Parting the even lanes from the odd ones, once for each bit of a lane's number, transposes the vectors.
#pragma GCC unroll 3
  for (std::size_t bit = 1; bit < lanes; bit *= 2) {
    Vec parted[lanes];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < lanes / 2; ++i) {
      parted[i] = hn::ConcatEven(tag, columns[2 * i + 1], columns[2 * i]);
      parted[i + lanes / 2] = hn::ConcatOdd(tag, columns[2 * i + 1], columns[2 * i]);
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < lanes; ++i) columns[i] = parted[i];
  }
#endif
}

/// Some running samples that take jumps in rounds. Each round first finds every sample's jump, so that the processor
/// can fetch them all from memory at once, and then sums their polynomials side by side.
template <class Power>
class JumpRounds {
 public:
  static constexpr std::size_t most_samples = 64;

  explicit JumpRounds(const AnalyticMap<Power>& tile) : tile_(tile) {}

  /// Takes the samples of the queue from `first` to `end` as far as jumps go.
  HWY_INLINE void run(Queue& running, std::size_t first, std::size_t end) {
    for (std::size_t i = 0; first + i < end; i += lanes) {
      const Plain samples = running.vector(first + i);
      values_.set(i, samples.z, samples.d);
      store(samples.n, &n_[i]);
      store(tile_.clears_dust ? tile_.planes.resolving_norms.read(samples.id) : all(0x1p900), &resolving_[i]);
    }
    for (std::size_t sample = 0; first + sample < end; ++sample) look_up(sample);
    while (count_ > 0) {
      tile_.cancel.check();
      take_round();
    }
    for (std::size_t i = 0; first + i < end; i += lanes) {
      const Plain samples = running.vector(first + i);
      running.replace(first + i, {values_.z.vector(i), values_.d.vector(i), samples.c, load(&n_[i]), samples.id});
    }
  }

  [[nodiscard]] std::size_t jumps_taken() const { return jumps_taken_; }
  [[nodiscard]] double steps_skipped() const { return steps_skipped_; }

 private:
  /// A sample, and the jumps of its square.
  struct Jumper {
    std::size_t sample;
    JumpTable::Square square;
    double sign;               ///< −1 if the sample uses the jumps of −z, and otherwise 1.
    const SquareJumps* jumps;  ///< Null until they are fetched.
    std::size_t left;          ///< How many of the jumps are still to be tried, from the longest.

    [[nodiscard]] const Jump& jump() const { return jumps->jumps[left - 1]; }
  };

  /// Adds a sample to the next round, if it is in a square.
  HWY_INLINE void look_up(std::size_t sample) {
    const Complex z = values_.z.one(sample);
    // For an even power, z and −z have the same orbit, so half of the squares about 0 are enough.
    const double sign = tile_.map.power() % 2 == 0 && norm(z) < tile_.jumping_norm ? std::copysign(1.0, z.re) : 1;
    const std::optional<JumpTable::Square> square = tile_.jumps->square_of(z * sign, tile_.jumping_norm);
    if (!square) return;
    tile_.jumps->prefetch(*square);
    jumpers_[count_++] = {sample, *square, sign, nullptr, SquareJumps::most};
  }

  /// Passes over the jumps that do not suit a sample, and returns whether any is left. The sample's |d|² must stay
  /// below that at which it would be resolved as dust.
  HWY_INLINE bool choose_jump(Jumper& jumper) const {
    const double d_norm = norm(values_.d.one(jumper.sample));
    for (jumper.left = std::min(jumper.left, jumper.jumps->jumps.size()); jumper.left > 0; --jumper.left) {
      const Jump::Limits& limits = jumper.jumps->limits[jumper.left - 1];
      const double least_d = limits.least_d;
      const double gain = limits.greatest_gain;
      if (d_norm < least_d * least_d || !(d_norm * gain * gain < resolving_[jumper.sample]) ||
          n_[jumper.sample] + limits.steps > tile_.limit)
        continue;
      __builtin_prefetch(&jumper.jump());
      for (std::size_t i = 7; i < 2 * Jump::most_terms; i += 8) __builtin_prefetch(&jumper.jump().parts[i]);
      return true;
    }
    return false;
  }

  HWY_INLINE void take_round() {
    for (Jumper& jumper : std::span(jumpers_).first(count_)) {
      if (jumper.jumps != nullptr) continue;
      jumper.jumps =
          &tile_.jumps->jumps_from(jumper.square, [&]() HWY_ATTR { return make_jumps(tile_, jumper.square); });
      __builtin_prefetch(jumper.jumps);
      __builtin_prefetch(&jumper.jumps->limits.back());
    }
    std::size_t chosen = 0;
    for (std::size_t i = 0; i < count_; ++i) {
      if (choose_jump(jumpers_[i])) jumpers_[chosen++] = jumpers_[i];
    }
    for (std::size_t i = 0; i < chosen; i += lanes) sum(i, std::min(lanes, chosen - i));
    count_ = 0;
    for (std::size_t i = 0; i < chosen; ++i) {
      Jumper& jumper = jumpers_[i];
      const std::size_t sample = jumper.sample;
      const Complex d = sums_.d.one(i) * values_.d.one(sample);
      if (!(jumper.jump().error < extent(d) * 2 * jump_tolerance) || extent(d) < tile_.least_plain_d) {
        --jumper.left;
        jumpers_[count_++] = jumper;
        continue;
      }
      const double steps = jumper.jumps->limits[jumper.left - 1].steps;
      values_.set(sample, sums_.z.one(i), d);
      n_[sample] += steps;
      steps_skipped_ += steps;
      ++jumps_taken_;
      look_up(sample);
    }
  }

  /// Sums the polynomials of up to a vector of jumpers. Terms beyond a jump's degree are 0, and so change nothing.
  HWY_INLINE void sum(std::size_t first, std::size_t count) {
    std::size_t degree = 1;
    for (std::size_t lane = 0; lane < count; ++lane) degree = std::max(degree, jumpers_[first + lane].jump().degree);
    ComplexArray<lanes> offsets;
    std::array<double, lanes> radii;
    std::array<const double*, lanes> rows;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Jumper& jumper = jumpers_[first + std::min(lane, count - 1)];
      offsets.set(lane, values_.z.one(jumper.sample) - jumper.square.centre * jumper.sign);
      radii[lane] = jumper.square.radius * jumper.sign;
      rows[lane] = jumper.jump().parts.data();
    }
    Vec parts[2 * Jump::most_terms];
    for (std::size_t i = 0; i < 2 * degree + 2; i += lanes) load_columns(rows, i, &parts[i]);
    const Vec per_radius = all(1.0) / load(radii.data());
    const ComplexVec u = offsets.vector(0) * per_radius;
    ComplexVec value = {parts[2 * degree], parts[2 * degree + 1]};
    ComplexVec slope = all(Complex{});
    for (std::size_t k = degree; k-- > 0;) {
      slope = mul_add(slope, u, value);
      value = mul_add(value, u, ComplexVec{parts[2 * k], parts[2 * k + 1]});
    }
    sums_.set(first, value, slope * per_radius);
  }

  const AnalyticMap<Power>& tile_;
  Offsets<Complex, most_samples> values_;
  alignas(64) std::array<double, most_samples> n_;
  alignas(64) std::array<double, most_samples> resolving_;
  std::array<Jumper, most_samples> jumpers_;
  std::size_t count_ = 0;
  Offsets<Complex, most_samples> sums_;  ///< Each jumper's polynomial and its derivative by z.
  std::size_t jumps_taken_ = 0;
  double steps_skipped_ = 0;
};

/// Takes the running samples as far as jumps go. Some are tried first, and the rest only if that pays. Returns the
/// steps saved, less the cost of the jumps.
template <class Power>
HWY_NOINLINE double take_jumps(AnalyticMap<Power>& tile, Queue& running) {
  constexpr std::size_t part = JumpRounds<Power>::most_samples;
  constexpr std::size_t parts_for_each_trial = 8;
  const std::size_t total = running.count();
  JumpRounds rounds(tile);
  std::size_t tried = 0;
  for (const bool is_trial : {true, false}) {
    if (rounds.steps_skipped() < static_cast<double>(rounds.jumps_taken() * cost::jump + tried * cost::jump)) break;
    for (std::size_t first = 0; first < total; first += part) {
      if ((first / part % parts_for_each_trial == 0) != is_trial) continue;
      rounds.run(running, first, std::min(total, first + part));
      tried += std::min(total - first, part);
    }
  }
  const std::size_t effort = rounds.jumps_taken() * cost::jump;
  tile.effort.steps += effort;
  // The last few samples leave most lanes empty, so their steps cost more.
  const double dearness = std::max(1.0, static_cast<double>(PassLengths::few) / static_cast<double>(total + 1));
  return rounds.steps_skipped() * dearness - static_cast<double>(effort);
}

/// Looks for close passes and for jumps, when their schedules are due. Returns the most plain steps that should follow.
/// `age` is the steps of the tile's plain passes so far.
template <class Power>
HWY_INLINE std::size_t skip_plain_steps(AnalyticMap<Power>& tile, Queue& running, std::size_t age) {
  // A wide view of a Julia set may be the only one with its constant, so only a slow tile makes jumps for it.
  constexpr std::size_t steps_before_julia_jumps = 512;
  if (running.count() == 0) return SIZE_MAX;
  tile.use_returns_if_slow();
  if (tile.wants_julia_jumps && age >= steps_before_julia_jumps) {
    tile.jumps = JumpTable::of_julia_set(tile.constant, tile.map.power());
    tile.wants_julia_jumps = false;
  }
  const bool seeks = tile.returns.suits_plain_samples();
  const bool has_cycle = tile.jumps != nullptr && tile.jumps->has_slow_cycle();
  if (has_cycle && tile.jump_schedule.due(age)) {
    const std::size_t total = running.count();
    tile.jump_schedule.record(age, total, take_jumps(tile, running));
  }
  if (seeks && tile.pass_schedule.due(age)) {
    const std::size_t total = running.count();
    const double saved = seek_close_passes(tile, running);
    tile.pass_schedule.record(age, total, saved + (tile.jumps != nullptr ? take_jumps(tile, running) : 0));
  }
  return std::min(has_cycle ? tile.jump_schedule.steps_until_due(age) : SIZE_MAX,
                  seeks ? tile.pass_schedule.steps_until_due(age) : SIZE_MAX);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
