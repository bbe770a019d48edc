#include "fractal/search/spiral_centre.h"

#include <vector>

namespace mandelreel {

namespace {

constexpr std::uint64_t longest_spiral_cycle = 6;
constexpr std::size_t most_guesses = 6;

/// z at step `landing + cycle` equals z at step `landing`.
struct CycleGuess {
  std::uint64_t landing;
  std::uint64_t cycle;
};

std::int64_t bits_for(const FloatExp& error) { return std::max<std::int64_t>(0, -error.exponent) + 106; }

/// The guesses whose root seems to lie within the radius, earliest first. Consecutive steps near one cycle give a
/// single guess.
std::vector<CycleGuess> guesses_near(auto& orbit, const SpiralSearch& search, std::uint64_t& steps, Cancel cancel) {
  // Outside the set, the derivative by z₁ never falls far under 1.
  constexpr std::int64_t log_attracted = -24;
  ComplexExp by_z(Complex{1, 0});
  std::vector<std::pair<ComplexExp, ComplexExp>> seen;
  std::vector<CycleGuess> guesses;
  const ComplexExp& by_c = orbit.by_c;
  std::uint64_t last_near = 0;
  for (std::uint64_t n = 1; n < search.most_steps && guesses.size() < most_guesses && !orbit.has_ended(2); ++n) {
    cancel.check();
    ++steps;
    orbit.step();
    if (n > 1) by_z = orbit.slope * by_z;
    if (by_z.exponent < log_attracted) break;
    if (n % search.stride != 0) continue;
    for (std::uint64_t cycle = 1; cycle <= std::min<std::uint64_t>(longest_spiral_cycle, seen.size()); ++cycle) {
      const auto& [z, slope] = seen[seen.size() - cycle];
      if (!(abs(orbit.value() - z) < abs(by_c - slope) * search.radius)) continue;
      // While the orbit stays by one cycle, each step would give the same point.
      if (n > last_near + longest_spiral_cycle * search.stride)
        guesses.push_back({n - cycle * search.stride, cycle * search.stride});
      last_near = n;
      break;
    }
    seen.emplace_back(orbit.value(), by_c);
  }
  return guesses;
}

std::optional<SpiralCentre> newton_on(const CycleGuess& guess, const SpiralSearch& search, std::uint64_t& steps,
                                      Cancel cancel) {
  Point c = search.near;
  FloatExp last_step = search.radius * 4.0;
  for (int slow_steps = 0; slow_steps < 7;) {
    steps += guess.landing + guess.cycle;
    ComplexExp multiplier(Complex{1, 0});
    ComplexExp apart;
    const auto correction =
        with_critical_orbit(search.formula, c, bits_for(last_step), [&](auto& orbit) -> std::optional<ComplexExp> {
          std::pair<Point, ComplexExp> landed;
          for (std::uint64_t n = 0; n < guess.landing + guess.cycle; ++n) {
            cancel.check();
            if (orbit.has_ended(6)) return std::nullopt;
            if (n == guess.landing) landed = {orbit.point(), orbit.by_c};
            orbit.step();
            if (n >= guess.landing) multiplier = multiplier * orbit.slope;
          }
          apart = orbit.by_c - landed.second;
          if (apart.is_zero()) return std::nullopt;
          return (landed.first - orbit.point()) / apart;
        });
    if (!correction) break;
    const ComplexExp step = *correction;
    c = c + step;
    if (search.radius * 3.0 < abs(c - search.near)) break;
    if (abs(step) < search.error)
      return SpiralCentre{c, multiplier.narrow(), guess.landing, guess.cycle,
                          abs(apart) / (abs(multiplier - ComplexExp(Complex{1, 0})) + FloatExp(1e-30))};
    slow_steps += last_step * 0x1p-8 < abs(step) ? 1 : 0;
    last_step = abs(step);
  }
  return std::nullopt;
}

}  // namespace

std::optional<SpiralCentre> find_spiral_centre(const SpiralSearch& search, std::uint64_t& steps, Cancel cancel) {
  const std::vector<CycleGuess> guesses =
      with_critical_orbit(search.formula, search.near, bits_for(search.radius),
                          [&](auto& orbit) { return guesses_near(orbit, search, steps, cancel); });
  for (const CycleGuess& guess : guesses) {
    std::optional<SpiralCentre> found = newton_on(guess, search, steps, cancel);
    // A nucleus solves the same equation, with a cycle that attracts.
    if (found && abs(found->multiplier) < search.most_factor &&
        std::log2(abs(found->multiplier)) > std::max(0.03, search.least_growth * static_cast<double>(guess.cycle)) &&
        std::abs(std::remainder(arg(found->multiplier) * 180 / std::numbers::pi, 180.0)) >= search.least_turn)
      return found;
  }
  return std::nullopt;
}

}  // namespace mandelreel
