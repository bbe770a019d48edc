// The stripe average and orbit traps, for vectors. samples/accumulators.h defines them. An *accumulator* is the running
// value of one of these channels, and is numbered by its place in `accumulated_channels`.
//
// Each stage that takes steps updates the accumulators: through `GroupAccumulators` under perturbation, and by calling
// `accumulated` in plain doubles. w is an orbit's value, which under perturbation is the reference's Z plus the
// sample's offset z, and d is its derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_ACCUMULATORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_ACCUMULATORS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_ACCUMULATORS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_ACCUMULATORS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/derivative-inl.h"
#include "fractal/kernel/common/tile_basics-inl.h"
#include "fractal/samples/accumulators.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// What a step from the value z adds to the stripe average.
HWY_INLINE Vec stripe_term(ComplexVec z) {
  constexpr double least_norm = 0x1p-500;  // The square of this does not underflow.
  const Vec z_norm = hn::Max(norm(z), all(least_norm));
  const Vec half_sine = z.re * z.im;
  const Vec fade = mul_add(z_norm, all(0.25 / stripe_fade_norm), all(0.25));
  return half_sine * (z.re + z.im) * (z.re - z.im) / (z_norm * z_norm * fade);
}

/// The score of the value z for an orbit trap, which is higher nearer the trap. The accumulator keeps the greatest.
/// `d_norm` is |d|².
HWY_INLINE Vec trap_term(Channel trap, ComplexVec z, Vec d_norm) {
  const Vec z_norm = norm(z);
  Vec gap = z_norm;
  if (trap == Channel::cross_trap) gap = hn::Min(z.re * z.re, z.im * z.im);
  if (trap == Channel::ring_trap) {
    const Vec off_ring = (z_norm - all(trap_ring_radius * trap_ring_radius)) * all(0.5 / trap_ring_radius);
    gap = off_ring * off_ring / (z_norm + all(1.0));
  }
  gap = (gap + all(trap_softness * trap_softness)) * mul_add(z_norm, all(1 / trap_fade_norm), all(1.0));
  return d_norm / (gap * gap);
}

/// The whole values w = Z + z, and their |d|², before each of a vector's last few steps.
struct RecentSteps {
  static constexpr int most = 8;

  ComplexVec w[most];
  Vec d_norm[most];

  HWY_INLINE void set(std::size_t step, ComplexVec whole, const auto& d) {
    w[step] = whole;
    d_norm[step] = norm(d);
  }
};

/// An accumulator's `value` after the first `steps` steps of `recent`.
HWY_INLINE Vec accumulated(std::size_t accumulator, Vec value, const RecentSteps& recent, int steps) {
  const Channel channel = accumulated_channels[accumulator];
  if (channel == Channel::stripe_average) {
    for (int i = 0; i < steps; ++i) value = mul_add(value, all(stripe_decay), stripe_term(recent.w[i]));
  } else {
    for (int i = 0; i < steps; ++i) value = hn::Max(value, trap_term(channel, recent.w[i], recent.d_norm[i]));
  }
  return value;
}

/// An accumulator's `value` after one more step, from `w`.
HWY_INLINE Vec accumulated(std::size_t accumulator, Vec value, ComplexVec w, Vec d_norm) {
  const Channel channel = accumulated_channels[accumulator];
  return channel == Channel::stripe_average ? mul_add(value, all(stripe_decay), stripe_term(w))
                                            : hn::Max(value, trap_term(channel, w, d_norm));
}

/// The accumulators of a group's samples.
template <std::size_t Count>
struct GroupAccumulators {
  std::array<std::array<double, Count>, accumulator_count> values;
  /// These two members serve a series' probes (test points on the rim of a disc), which accumulate stripes alone.
  /// `radius` is that of their disc, in sample spacings, and is 0 for samples. `stripe_error` bounds the error inside
  /// the disc of the harmonic function that has the probes' stripe averages on the rim.
  double radius = 0;
  double stripe_error = 0;

  [[nodiscard]] auto& stripes() { return values[0]; }

  /// Accumulates the first `steps` steps of `recent`, for the vector that starts at lane `first`.
  HWY_INLINE void add(const TileBasics& tile, std::size_t first, const RecentSteps& recent, int steps) {
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      if (radius == 0 || accumulator == 0)
        store(accumulated(accumulator, load(&values[accumulator][first]), recent, steps), &values[accumulator][first]);
    });
    if (radius == 0 || !tile.stripes) return;
    // If w varies by a share v over the disc, sin(4 arg w) is off a harmonic function by 4 v² at most.
    Vec error = all(0.0);
    for (int i = 0; i < steps; ++i) {
      const Vec spread = recent.d_norm[i] * all(4 * radius * radius);
      error = mul_add(error, all(stripe_decay), spread / (norm(recent.w[i]) + spread + all(0x1p-1000)));
    }
    worst_ = first == 0 ? greatest(error) : std::max(worst_, greatest(error));
    if (first + lanes < Count) return;
    for (int i = 0; i < steps; ++i) stripe_error *= stripe_decay;
    stripe_error += worst_;
  }

  /// Accumulates the steps that a bilinear approximation skips. The stripe average takes the reference's terms for
  /// them, and they are too early to count for a trap.
  void skip(const auto& reference, std::size_t from, std::size_t to) {
    const double decay = std::pow(stripe_decay, static_cast<double>(to - from));
    const double added = reference.stripe(to) - reference.stripe(from) * decay;
    for (double& stripe : stripes()) stripe = stripe * decay + added;
    stripe_error *= decay;
  }

 private:
  double worst_ = 0;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
