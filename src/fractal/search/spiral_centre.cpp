#include "fractal/search/spiral_centre.h"

#include <vector>

#include "base/numeric/exact_orbit.h"
#include "fractal/reference/orbit.h"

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
std::vector<CycleGuess> guesses_near(const SpiralSearch& search, Cancel cancel) {
  ExactOrbit orbit({}, search.near, search.power, bits_for(search.radius));
  std::vector<std::pair<ComplexExp, ComplexExp>> seen;
  std::vector<CycleGuess> guesses;
  ComplexExp by_c;
  std::uint64_t last_near = 0;
  for (std::uint64_t n = 1; n < search.most_steps && guesses.size() < most_guesses && orbit.value().exponent < 2; ++n) {
    cancel.check();
    by_c = slope_at(orbit.value(), search.power) * by_c + ComplexExp(Complex{1, 0});
    orbit.step();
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

std::optional<SpiralCentre> newton_on(const CycleGuess& guess, const SpiralSearch& search, Cancel cancel) {
  Point c = search.near;
  FloatExp last_step = search.radius * 4.0;
  for (int slow_steps = 0; slow_steps < 7;) {
    ExactOrbit orbit({}, c, search.power, bits_for(last_step));
    ComplexExp by_c;
    ComplexExp multiplier(Complex{1, 0});
    std::pair<Point, ComplexExp> landed;
    for (std::uint64_t n = 0; n < guess.landing + guess.cycle; ++n) {
      cancel.check();
      if (orbit.value().exponent > 5) return std::nullopt;
      if (n == guess.landing) landed = {orbit.point(), by_c};
      const ComplexExp slope = slope_at(orbit.value(), search.power);
      if (n >= guess.landing) multiplier = multiplier * slope;
      by_c = slope * by_c + ComplexExp(Complex{1, 0});
      orbit.step();
    }
    const ComplexExp step = (landed.first - orbit.point()) / (by_c - landed.second);
    c = c + step;
    if (search.radius * 3.0 < abs(c - search.near)) break;
    if (abs(step) < search.error) return SpiralCentre{c, multiplier.narrow()};
    slow_steps += last_step * 0x1p-8 < abs(step) ? 1 : 0;
    last_step = abs(step);
  }
  return std::nullopt;
}

}  // namespace

std::optional<SpiralCentre> find_spiral_centre(const SpiralSearch& search, Cancel cancel) {
  for (const CycleGuess& guess : guesses_near(search, cancel)) {
    std::optional<SpiralCentre> found = newton_on(guess, search, cancel);
    // A nucleus solves the same equation, with a cycle that attracts.
    if (found &&
        std::log2(abs(found->multiplier)) > std::max(0.03, search.least_growth * static_cast<double>(guess.cycle)) &&
        std::abs(std::remainder(arg(found->multiplier) * 180 / std::numbers::pi, 180.0)) >= search.least_turn)
      return found;
  }
  return std::nullopt;
}

}  // namespace mandelreel
