// Makes the *jumps* of a `JumpTable`: polynomials that skip many plain steps. A jump is made as a series is, from
// probes (test points) on a circle, but is a polynomial in z and not in the sample's position. So one table serves
// every tile of a zoom.
//
// `take_jumps` (jumps-inl.h) calls `make_jumps` when a sample first needs a square. z is the orbit's value itself, not
// an offset.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMP_PROBES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMP_PROBES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMP_PROBES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_JUMP_PROBES_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/map-inl.h"
#include "fractal/kernel/series/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The steps in the shortest jump; a shorter one would cost more than its steps. Each longer jump has about twice as
/// many.
constexpr int shortest_jump = 128;
/// From near 0, jumps longer than the first so many are seldom worth making.
constexpr std::size_t most_jumps_beside_zero = 5;
/// A jump that starts near 0 ends at the closest approach to 0 within this many steps more, so that another can follow.
constexpr int most_steps_to_a_pass = 80;
/// A square's jumps stop growing once one would need a sample's |d| to be above this.
constexpr double most_needed_d = 0x1p-8;
/// Or once such a |d| would grow to this, at which a sample is nearly always resolved as dust.
constexpr double most_needed_peak = 16;
/// A safety factor on the probes' greatest |d|, which may be exceeded on the rim between them.
constexpr double rim_margin = 1.5;

/// Probes on a circle round a square of the z plane. Their d is the derivative by the starting z.
template <class Power>
class JumpProbes {
 public:
  JumpProbes(const AnalyticMap<Power>& tile, const JumpTable::Square& square)
      : tile_(tile), c_(tile.julia ? tile.constant : tile.centre), radius_(square.radius) {
    for (std::size_t i = 0; i < probe_count; i += lanes)
      probes_.set(i, probe_tables().rim.vector(i) * all(radius_) + all(square.centre), all(Complex{1, 0}));
  }

  [[nodiscard]] int steps() const { return steps_; }

  /// Iterates the probes for this many more steps. Returns false if a probe escapes.
  bool run(int steps) {
    constexpr std::size_t vectors = probe_count / lanes;
    ComplexVec z[vectors], d[vectors];
    Vec greatest_gain = all(greatest_gain_);
    Vec rounded[vectors];
    for (std::size_t v = 0; v < vectors; ++v) {
      z[v] = probes_.z.vector(v * lanes);
      d[v] = probes_.d.vector(v * lanes);
      rounded[v] = load(&rounded_[v * lanes]);
    }
    for (const int end = steps_ + steps; steps_ < end; ++steps_) {
      Mask escaped = hn::FirstN(tag, 0);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < vectors; ++v) {
        tile_.template step<true>(0, z[v], d[v], all(c_), all(Complex{}));
        greatest_gain = hn::Max(greatest_gain, size(d[v]));
        rounded[v] += reciprocal_bound(size(d[v]));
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

  /// The steps until the first probe's closest approach to 0, up to `most_steps_to_a_pass`.
  [[nodiscard]] int steps_to_closest_approach() const {
    ComplexVec z = all(probes_.z.one(0));
    double nearest = hn::GetLane(norm(z));
    int closest = 0;
    for (int step = 1; step <= most_steps_to_a_pass; ++step) {
      z = tile_.map.next(z, all(c_));
      if (!(hn::GetLane(norm(z)) < nearest)) continue;
      nearest = hn::GetLane(norm(z));
      closest = step;
    }
    return closest;
  }

  /// Adds the jump over all the steps that the probes have taken, and returns true, unless it is too inexact to be of
  /// use.
  bool add_jump(SquareJumps& to) const {
    constexpr double step_rounding = 0x1p-53;
    Jump made;
    made.error = series_error(probe_tables(), probes_, probes_.z_size, radius_) +
                 step_rounding * probes_.greatest_of([&](std::size_t i) HWY_ATTR {
                   return load(&rounded_[i]) * size(probes_.d.vector(i));
                 });
    const double needed_d = made.error / (jump_tolerance * least_d(probes_));
    const double gain = greatest_gain_ * rim_margin;
    if (!(needed_d < most_needed_d && needed_d * gain < most_needed_peak)) return false;
    const ComplexArray<series_terms> terms = terms_of(probes_, radius_);
    // Terms far below the error are left out.
    for (made.degree = series_terms - 1; made.degree > 1 && extent(terms.one(made.degree)) < made.error / 16;)
      --made.degree;
    for (std::size_t k = 0; k <= made.degree; ++k) {
      made.parts[2 * k] = terms.re[k];
      made.parts[2 * k + 1] = terms.im[k];
    }
    to.limits.at(to.jumps.size()) = {static_cast<float>(steps_), static_cast<float>(needed_d),
                                     static_cast<float>(gain)};
    to.jumps.push_back(made);
    return true;
  }

 private:
  /// At least 1 / x for a positive x, and at most an eighth more. Negating the bits' exponent is far quicker than
  /// dividing.
  static HWY_INLINE Vec reciprocal_bound(Vec x) {
    const hn::RebindToSigned<Tag> integers;
    return hn::BitCast(tag, hn::Set(integers, 2 * std::bit_cast<std::int64_t>(1.0)) - hn::BitCast(integers, x));
  }

  const AnalyticMap<Power>& tile_;
  Complex c_;
  double radius_;
  PowerProbes probes_;
  int steps_ = 0;
  double greatest_gain_ = 1;
  /// Each probe's sum of 1 / |d| over its steps: the error in the starting z that equals an error of 1 at every step.
  std::array<double, probe_count> rounded_{};
};

/// The jumps that start in a square of the z plane.
template <class Power>
HWY_NOINLINE SquareJumps make_jumps(const AnalyticMap<Power>& tile, const JumpTable::Square& square) {
  JumpProbes probes(tile, square);
  SquareJumps made;
  // Jumps past a cycle are whole runs of unchecked steps, so that dust (detail finer than the samples) is resolved at
  // the same counts as without them.
  const std::size_t most = square.is_beside_zero() ? most_jumps_beside_zero : SquareJumps::most;
  for (int more = shortest_jump - shortest_jump % tile.unchecked_steps(); made.jumps.size() < most && probes.run(more);
       more = probes.steps()) {
    if (square.is_beside_zero() && !probes.run(probes.steps_to_closest_approach())) break;
    if (!probes.add_jump(made)) break;
  }
  made.jumps.shrink_to_fit();
  return made;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
