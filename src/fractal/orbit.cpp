#include "fractal/orbit.h"

#include <numbers>
#include <string>

#include "base/errors.h"
#include "fractal/simd/formulas-inl.h"
#include "fractal/tolerances.h"

namespace mandelreel {
namespace {

/// Bits below the view's radius that stay right: for a poster's samples, and for errors that add up over the orbit.
constexpr std::int64_t poster_bits = 17;
constexpr std::int64_t spare_bits = poster_bits + 41;

/// Brent's cycle search. It anchors on the closest approach to 0, so that the orbit ends there.
class CycleWatch {
 public:
  bool settled(const WideComplex& z, const WideComplex& d, std::size_t n) {
    const auto steps = static_cast<double>(n);
    if (z.exponent == saved_z_.exponent && extent(z.mantissa - saved_z_.mantissa) < returned_share &&
        extent(d.narrow(saved_d_.exponent) - saved_d_.mantissa) * steps < returned_z_share) {
      return true;
    }
    if (const double size = rough_log2(z); size < closest_size_) {
      closest_size_ = size;
      closest_z_ = z;
      closest_d_ = d;
    }
    if (n >= window_end_) {
      saved_z_ = closest_z_;
      saved_d_ = closest_d_;
      closest_size_ = HUGE_VAL;
      window_end_ = 2 * n;
    }
    return false;
  }

 private:
  /// Far stricter than for a sample, since every sample will take this for a whole period.
  static constexpr double returned_share = 0x1p-30;

  WideComplex saved_z_, saved_d_, closest_z_, closest_d_;
  double closest_size_ = HUGE_VAL;
  std::size_t window_end_ = 16;
};

/// Recognises an orbit that creeps towards a parabolic point. Its distance then falls as a power of n, so the
/// gaps between Z at n/8, n/4, n/2 and n shrink by a constant ratio. Those of an orbit that will pass the point and
/// escape after T steps are as 1 / sin(2πk / T), for k = n/8, n/4 and n/2, so their ratios differ by 6 (πn / 8T)².
class ParabolicWatch {
 public:
  /// `limit` is the longest T that matters.
  explicit ParabolicWatch(std::uint64_t limit) : limit_(static_cast<double>(limit)) {}

  bool creeps(const Orbit& orbit, const WideComplex& d) {
    const std::size_t n = orbit.last();
    if (n != next_look_) return false;
    next_look_ *= 2;
    const auto steps = static_cast<double>(n);
    // Anywhere else d soon grows exponentially. Here it grows as n³ at most.
    if (rough_log2(d) > 3 * std::log2(steps)) return false;
    const auto log_gap = [&](std::size_t to) { return log2(abs(orbit.wide(to) - orbit.wide(to / 2))); };
    const double earlier = log_gap(n / 2) - log_gap(n / 4);
    const double later = log_gap(n) - log_gap(n / 2);
    const double angle = std::numbers::pi * steps / 8 / limit_;
    return later < 0 && std::abs(later - earlier) * std::numbers::ln2 < 6 * angle * angle;
  }

 private:
  /// A multiple of every period up to 16, so that the points compared are at one phase of the cycle.
  static constexpr std::size_t common_period = 720'720;

  double limit_;
  std::size_t next_look_ = 8 * common_period;
};

void make_room(Orbit& orbit, std::uint64_t limit) {
  // One reservation, touched only as it fills, where doubling would briefly need half as much again.
  if (orbit.points.size() == std::size_t{1} << 22)
    orbit.points.reserve(std::min<std::uint64_t>(limit, max_orbit_length) + 2);
  if (orbit.last() < max_orbit_length) return;
  throw WorkError("the reference orbit is longer than " + std::to_string(max_orbit_length) +
                  " iterations, and following it to the limit would need " +
                  std::to_string((limit * reference_bytes_per_step >> 30) + 1) + " GiB; lower fractal.iterations to " +
                  std::to_string(max_orbit_length) + " or less");
}

/// The point that is iterated, and which of its two numbers the view varies.
struct Seed {
  Point z;
  Point c;
  bool varies_z = false;
  Wide radius;
  bool impatient = false;

  [[nodiscard]] std::int64_t bits() const { return spare_bits + std::max<std::int64_t>(0, -radius.exponent); }
  /// The derivative by z can fall below 1, and the precision must then rise.
  [[nodiscard]] std::int64_t most_bits(int power) const { return varies_z ? bits() * (power + 1) : bits() + 32; }
};

// An error e at step n equals moving the pixel by e / d, where d is the derivative by the pixel.
// So the precision falls as d grows, which saves up to two thirds of the time.
Orbit record(const auto& map, auto& exact, const Formula& formula, const Seed& seed, std::uint64_t limit,
             Cancel cancel) {
  const std::int64_t bits = seed.bits();
  const std::int64_t most_bits = seed.most_bits(formula.power);
  const double escape = formula.escape_norm() + clear_escape_margin;
  const double log_radius = log2(seed.radius);
  const WideComplex one(Complex{1, 0});
  Orbit orbit;
  CycleWatch watch;
  ParabolicWatch parabolic(limit);
  WideComplex z = exact.value();
  WideComplex d = seed.varies_z ? one : WideComplex();
  orbit.append(z);
  for (std::size_t n = 1; n <= limit; ++n) {
    cancel.check();
    make_room(orbit, limit);
    d = map.slope(z) * d;
    if (!seed.varies_z) d = d + one;
    // This ends the orbit at its pass by 0, where rebasing loses least.
    if (seed.varies_z && bits - d.exponent > most_bits) return orbit;
    exact.set_precision(std::min(bits - d.exponent, most_bits));
    exact.step();
    z = exact.value();
    orbit.append(z);
    if (norm(z.narrow()) > escape || rough_log2(z) < rough_log2(d) + log_radius) return orbit;
    if (!seed.varies_z && watch.settled(z, d, n)) return orbit;
    if (seed.impatient && parabolic.creeps(orbit, d)) {
      orbit.end = Orbit::End::parabolic;
      return orbit;
    }
  }
  orbit.end = Orbit::End::limit;
  return orbit;
}

Orbit follow(const Formula& formula, const Seed& seed, std::uint64_t limit, Cancel cancel) {
  return HWY_NAMESPACE::with_map(formula, [&](const auto& map) {
    return map.with_exact_orbit(seed.z, seed.c, seed.most_bits(formula.power),
                                [&](auto& exact) { return record(map, exact, formula, seed, limit, cancel); });
  });
}

}  // namespace

void Orbit::append(const WideComplex& z) {
  if (points.empty()) first = z;
  points.push_back(z.narrow());
  if (extent(points.back()) < tiny_extent) tiny.emplace(last(), z);
}

Orbit critical_orbit(const Formula& formula, const Reach& reach, Cancel cancel) {
  if (!formula.is_julia())
    return follow(formula, {{}, reach.centre, false, reach.radius, reach.impatient}, reach.limit, cancel);
  // A sample that passes 0 at a pixel's distance comes out of the step that distance to the power from c.
  const Wide radius = raised(std::min(reach.radius, Wide(1)) * pow2(-poster_bits), formula.power);
  return follow(formula, {{}, formula.constant, false, radius, reach.impatient}, reach.limit, cancel);
}

Orbit julia_centre_orbit(const Formula& formula, const Reach& reach, Cancel cancel) {
  return follow(formula, {reach.centre, formula.constant, true, reach.radius}, reach.limit, cancel);
}

}  // namespace mandelreel
