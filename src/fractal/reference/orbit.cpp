#include "fractal/reference/orbit.h"

#include <numbers>

#include "base/page_pool.h"
#include "fractal/formula/formulas-inl.h"
#include "fractal/reference/bla_table.h"
#include "fractal/reference/orbit_following.h"
#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

/// The least precision of a compressed orbit. With fewer bits it would stray from its recomputed points, and need more
/// stored points.
constexpr std::int64_t stored_point_bits = 110;

/// Recognises an orbit that creeps towards a parabolic point. Its distance then falls as a power of n, so the
/// gaps between Z at n/8, n/4, n/2 and n shrink by a constant ratio. Those of an orbit that will pass the point and
/// escape after T steps are as 1 / sin(2πk / T), for k = n/8, n/4 and n/2, so their ratios differ by 6 (πn / 8T)².
class ParabolicDetector {
 public:
  /// `limit` is the iteration limit, and so the longest T that matters.
  explicit ParabolicDetector(std::uint64_t limit) : limit_(static_cast<double>(limit)) {}

  bool creeps(const Orbit& orbit, const ComplexExp& d, std::size_t n) {
    if (n != next_look_) return false;
    next_look_ *= 2;
    const auto steps = static_cast<double>(n);
    // Near a parabolic point d grows as n³ at most. Anywhere else it soon grows exponentially.
    if (rough_log2(d) > 3 * std::log2(steps)) return false;
    const auto at = [&](std::size_t m) { return orbit.widened(m, orbit.point(m)); };
    const auto log_gap = [&](std::size_t to) { return log2(abs(at(to) - at(to / 2))); };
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

/// Appends z, which is step n and the value of `exact`.
void append(Orbit& orbit, std::size_t n, const ComplexExp& z, const auto& exact, const Seed& seed, int power) {
  Complex point = z.narrow();
  if (n <= seed.bounds.uncompressed) {
    // One reservation, touched only as it fills, where doubling would copy it again and again.
    constexpr std::size_t long_orbit = 1 << 16;
    if (n == long_orbit)
      reserve_in_huge_pages(orbit.points, std::min<std::uint64_t>(seed.bounds.limit, seed.bounds.uncompressed) + 1);
    orbit.points.push_back(point);
  } else {
    CompressedOrbit& rest = orbit.rest ? *orbit.rest : orbit.rest.emplace(std::vector{Step{.power = power}}, 0, seed.c);
    if (!rest.try_append(point)) {
      const LongComplex stored = exact.long_value();
      rest.append_stored(stored);
      point = stored.narrow();
    }
  }
  if (extent(point) < Orbit::tiny_extent) orbit.tiny.emplace(n, z);
}

// An error e at step n equals moving the pixel by e / d, where d is the derivative by the pixel.
// So the precision falls as d grows, which saves up to two thirds of the time.
Orbit record(const auto& map, auto& exact, const Formula& formula, const Seed& seed, ProgressMeter milestones,
             Cancel cancel) {
  const ReferenceBounds& bounds = seed.bounds;
  const std::int64_t bits = seed.bits();
  const std::int64_t most_bits = seed.most_bits(formula.power());
  const double escape = formula.escape_norm() + clear_escape_margin;
  const double log_radius = log2(bounds.radius);
  const ComplexExp one(Complex{1, 0});
  Orbit orbit;
  CycleDetector watch;
  ParabolicDetector parabolic(bounds.limit);
  ComplexExp z = orbit.first = exact.value();
  ComplexExp d = seed.varies_z ? one : ComplexExp();
  append(orbit, 0, z, exact, seed, formula.power());
  for (std::size_t n = 1; n <= bounds.limit; ++n) {
    cancel.check();
    d = map.slope(z) * d;
    if (!seed.varies_z) d = d + one;
    // This ends the orbit at its pass by 0, where rebasing loses least.
    if (seed.varies_z && bits - d.exponent > most_bits) return orbit;
    exact.set_precision(std::min(std::max(bits - d.exponent, orbit.rest ? stored_point_bits : 0), most_bits));
    exact.step();
    z = exact.value();
    append(orbit, n, z, exact, seed, formula.power());
    if (norm(z.narrow()) > escape || rough_log2(z) < rough_log2(d) + log_radius) return orbit;
    if (!seed.varies_z && watch.settled(z, d, n)) return orbit;
    if (bounds.stop_if_parabolic && parabolic.creeps(orbit, d, n)) {
      orbit.end = Orbit::End::parabolic;
      return orbit;
    }
    milestones.pass(n, d);
  }
  orbit.end = Orbit::End::limit;
  return orbit;
}

Orbit follow(const Formula& formula, const Seed& seed, Cancel cancel, const OrbitProgress& progress) {
  return HWY_NAMESPACE::with_map(formula, [&](const auto& map) {
    return map.with_exact_orbit(seed.z, seed.c, seed.most_bits(formula.power()), [&](auto& exact) {
      return record(map, exact, formula, seed, {seed.bounds, max_orbit_length, progress}, cancel);
    });
  });
}

}  // namespace

std::size_t Orbit::bytes() const {
  constexpr std::size_t map_node = sizeof(decltype(tiny)::value_type) + 4 * sizeof(void*);
  return points.size() * sizeof(Complex) + (rest ? rest->bytes() : 0) + tiny.size() * map_node;
}

Complex Orbit::point(std::size_t m) const {
  if (m < points.size() || !rest) return points.at(m);
  std::vector<Complex> up_to((m - points.size()) % CompressedOrbit::block + 1);
  unpack((m - points.size()) / CompressedOrbit::block, up_to);
  return up_to.back();
}

void Orbit::unpack(std::size_t block, std::span<Complex> values) const { rest.value().unpack(block, values); }

Bla Orbit::bla_over(std::span<const Complex> values, std::size_t from, const Formula& formula) const {
  // The product of the slopes, squared, then stays above 2⁻⁸⁰⁰.
  const double least = pow2(-400 / (static_cast<int>(shortest_bla) * (formula.power() - 1)));
  if (std::ranges::all_of(values, [&](Complex z) { return extent(z) > least; }))
    return mandelreel::bla_over(values, formula);
  std::array<ComplexExp, shortest_bla> wide;
  for (std::size_t k = 0; k < values.size(); ++k) wide[k] = widened(from + k, values[k]);
  return mandelreel::bla_over(std::span(wide).first(values.size()), formula);
}

Orbit critical_orbit(const Formula& formula, const ReferenceBounds& bounds, Cancel cancel,
                     const OrbitProgress& progress) {
  return follow(formula, Seed::critical(formula, bounds), cancel, progress);
}

Orbit julia_centre_orbit(const Formula& formula, const ReferenceBounds& bounds, Cancel cancel,
                         const OrbitProgress& progress) {
  return follow(formula, Seed::julia_centre(formula, bounds), cancel, progress);
}

}  // namespace mandelreel
