// Samples in plain doubles skip steps by *jumps*, the polynomials of a `JumpTable`. A jump is made as a series is, from
// probes (test points) on a circle, but is a polynomial in z and not in the sample's position. So one table serves
// every tile of a zoom. d is the derivative of z by the sample's position.
//
// `run_plain_pass` (common/plain-inl.h) calls `take_jumps` before each pass. Here z is the orbit's value itself, not an
// offset, and n is its count of steps.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMPS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/probe_moves-inl.h"
#include "fractal/kernel/series/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The steps in the shortest jump; a shorter one would cost more than its steps. Each longer jump has twice as many.
constexpr int shortest_jump = 128;
constexpr int longest_jump = 1 << 15;
/// A square's jumps stop growing once one would need a sample's |d| to be above this.
constexpr double most_needed_d = 0x1p-8;
/// A safety factor on the probes' greatest |d|, which may be exceeded on the rim between them.
constexpr double rim_margin = 1.5;

/// Probes on a circle round a square of the z plane. Their d is the derivative by the starting z.
template <class Power>
class JumpProbes {
 public:
  JumpProbes(const AnalyticMap<Power>& tile, const JumpTable::Square& square) : tile_(tile), radius_(square.radius) {
    for (std::size_t i = 0; i < probe_count; i += lanes)
      probes_.set(i, probe_tables().rim.vector(i) * all(radius_) + all(square.centre), all(Complex{1, 0}));
  }

  /// Iterates the probes until they have taken `steps` steps in all. Returns false if a probe escapes.
  bool run_to(int steps) {
    constexpr std::size_t vectors = probe_count / lanes;
    const ComplexVec c = all(tile_.julia ? tile_.constant : tile_.centre);
    ComplexVec z[vectors], d[vectors];
    Vec greatest_gain = all(greatest_gain_);
    Vec rounded[vectors];
    for (std::size_t v = 0; v < vectors; ++v) {
      z[v] = probes_.z.vector(v * lanes);
      d[v] = probes_.d.vector(v * lanes);
      rounded[v] = load(&rounded_[v * lanes]);
    }
    for (; steps_ < steps; ++steps_) {
      Mask escaped = hn::FirstN(tag, 0);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < vectors; ++v) {
        tile_.template step<true>(0, z[v], d[v], c, all(Complex{}));
        greatest_gain = hn::Max(greatest_gain, size(d[v]));
        rounded[v] += all(1.0) / size(d[v]);
        escaped = hn::Or(escaped, norm(z[v]) > all(tile_.escape_norm));
      }
      if (any(escaped)) return false;
    }
    for (std::size_t v = 0; v < vectors; ++v) {
      probes_.set(v * lanes, z[v], d[v]);
      store(rounded[v], &rounded_[v * lanes]);
    }
    greatest_gain_ = greatest(greatest_gain);
    probes_.measure();
    return true;
  }

  /// The jump over all the steps that the probes have taken.
  [[nodiscard]] Jump jump() const {
    constexpr double step_rounding = 0x1p-53;
    Jump made{static_cast<double>(steps_), greatest_gain_ * rim_margin,
              series_error(probe_tables(), probes_, probes_.z_size, radius_)};
    made.error += step_rounding * probes_.greatest_of([&](std::size_t i) HWY_ATTR {
      return load(&rounded_[i]) * size(probes_.d.vector(i));
    });
    const ComplexArray<series_terms> terms = terms_of(probes_, radius_);
    // Terms far below the error are left out.
    for (made.degree = series_terms - 1; made.degree > 1 && extent(terms.one(made.degree)) < made.error / 16;)
      --made.degree;
    for (std::size_t k = 0; k <= made.degree; ++k) made.terms[k] = terms.one(k);
    made.least_d = made.error / (jump_tolerance * least_d(probes_));
    return made;
  }

 private:
  const AnalyticMap<Power>& tile_;
  double radius_;
  PowerProbes probes_;
  int steps_ = 0;
  double greatest_gain_ = 1;
  /// Each probe's sum of 1 / |d| over its steps: the error in the starting z that equals an error of 1 at every step.
  std::array<double, probe_count> rounded_{};
};

/// The jumps that start in a square of the z plane, longest first.
template <class Power>
HWY_NOINLINE JumpTable::Jumps make_jumps(const AnalyticMap<Power>& tile, const JumpTable::Square& square) {
  JumpProbes probes(tile, square);
  JumpTable::Jumps jumps;
  // Jumps are whole runs of unchecked steps, so that dust (detail finer than the samples) is resolved at the same
  // counts as without them.
  for (int steps = shortest_jump - shortest_jump % tile.unchecked_steps();
       steps <= longest_jump && probes.run_to(steps); steps *= 2) {
    const Jump jump = probes.jump();
    if (!(jump.least_d < most_needed_d)) break;
    jumps.insert(jumps.begin(), jump);
  }
  return jumps;
}

/// Takes the longest jump that is accurate enough for one sample, and returns its steps, or 0. The sample's |d|² must
/// stay below `resolving`, at which it would be resolved as dust.
template <class Power>
HWY_INLINE double take_jump(const AnalyticMap<Power>& tile, Complex& z, Complex& d, double n, double resolving) {
  const std::optional<JumpTable::Square> square = tile.jumps->square_of(z);
  if (!square) return 0;
  const double d_norm = norm(d);
  for (const Jump& jump : tile.jumps->jumps_from(*square, [&]() HWY_ATTR { return make_jumps(tile, *square); })) {
    if (d_norm < jump.least_d * jump.least_d || !(d_norm * jump.greatest_gain * jump.greatest_gain < resolving) ||
        n + jump.steps > tile.limit)
      continue;
    const double per_radius = 1 / square->radius;
    const Complex u = (z - square->centre) * per_radius;
    Complex value = jump.terms[jump.degree];
    Complex slope;
    for (std::size_t k = jump.degree; k-- > 0;) {
      slope = slope * u + value;
      value = value * u + jump.terms[k];
    }
    const Complex next_d = slope * per_radius * d;
    if (!(jump.error < extent(next_d) * 2 * jump_tolerance) || extent(next_d) < tile.least_plain_d) continue;
    z = value;
    d = next_d;
    return jump.steps;
  }
  return 0;
}

/// When the `JumpSchedule` is due, takes each running sample as far as jumps go. Returns the most plain steps that
/// should follow. `age` is the steps of the tile's plain passes so far.
template <class Power>
HWY_NOINLINE std::size_t take_jumps(AnalyticMap<Power>& tile, Queue& running, std::size_t age) {
  if (!tile.jump_schedule.due(age)) return tile.jump_schedule.steps_until_due(age);
  const std::size_t total = running.take();
  double skipped = 0;
  std::size_t taken = 0;
  for (std::size_t i = 0; i < total; i += lanes) {
    Plain samples = running.vector(i);
    const Mask live = samples.id >= all(0.0);
    ComplexArray<lanes> z, d, counts_and_norms;
    z.set(0, samples.z);
    d.set(0, samples.d);
    counts_and_norms.set(
        0, ComplexVec{samples.n, tile.clears_dust ? tile.planes.resolving_norms.read(samples.id) : all(0x1p900)});
    // The lanes take turns, so that the processor can overlap their sums.
    for (unsigned jumping = bits_of(live); jumping != 0; tile.cancel.check()) {
      for_each_lane(jumping, [&](std::size_t lane) HWY_ATTR {
        Complex own_z = z.one(lane);
        Complex own_d = d.one(lane);
        const double steps = take_jump(tile, own_z, own_d, counts_and_norms.re[lane], counts_and_norms.im[lane]);
        z.set(lane, own_z);
        d.set(lane, own_d);
        counts_and_norms.re[lane] += steps;
        skipped += steps;
        steps > 0 ? static_cast<void>(++taken) : static_cast<void>(jumping &= ~(1U << lane));
      });
    }
    samples = {z.vector(0), d.vector(0), samples.c, counts_and_norms.vector(0).re, samples.id};
    running.push(samples, live);
  }
  tile.effort.steps += taken * cost::jump;
  // The last few samples leave most lanes empty, so their steps cost more.
  const double dearness = std::max(1.0, static_cast<double>(PassLengths::few) / static_cast<double>(total + 1));
  tile.jump_schedule.record(age, total, skipped * dearness - static_cast<double>(taken * cost::jump));
  return tile.jump_schedule.steps_until_due(age);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
