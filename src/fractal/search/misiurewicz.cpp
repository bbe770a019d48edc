#include "fractal/search/misiurewicz.h"

#include <vector>

#include "base/numeric/exact_orbit.h"

namespace mandelreel {
namespace {

constexpr std::size_t most_preperiod = 4000;
constexpr std::size_t longest_cycle = 24;
constexpr int starting_points = 48;
constexpr std::size_t tries_for_each = 12;

struct OrbitPoint {
  Complex z;
  Complex d;  ///< dz/dc.
};

/// The orbit of 0 for `length` steps, or fewer if it escapes or its derivative grows too large.
std::vector<OrbitPoint> orbit_of(Complex c, std::size_t length) {
  std::vector<OrbitPoint> orbit{{}};
  while (orbit.size() <= length && norm(orbit.back().z) < 16 && norm(orbit.back().d) < 1e26) {
    const auto [z, d] = orbit.back();
    orbit.push_back({z * z + c, z * d * 2 + Complex{1, 0}});
  }
  return orbit;
}

struct Guess {
  Complex c;
  std::size_t preperiod;
  std::size_t period;

  /// Spirals of low period make the boldest pictures.
  [[nodiscard]] std::size_t complexity() const { return preperiod + 12 * period; }

  /// Newton's correction for z_(k+p−1) + z_(k−1) = 0, with preperiod k and period p. Unlike z_(k+p) = z_k, this
  /// equation has no roots of lower preperiod.
  [[nodiscard]] Complex newton_correction(const std::vector<OrbitPoint>& orbit) const {
    const OrbitPoint& early = orbit[preperiod - 1];
    const OrbitPoint& late = orbit[preperiod + period - 1];
    return (late.z + early.z) / (late.d + early.d);
  }
};

std::optional<Guess> solved(Guess guess) {
  for (int i = 0; i < 40; ++i) {
    const std::vector<OrbitPoint> orbit = orbit_of(guess.c, guess.preperiod + guess.period);
    if (orbit.size() <= guess.preperiod + guess.period) break;
    const Complex step = guess.newton_correction(orbit);
    guess.c = guess.c - step;
    if (abs(step) < 2e-15) return guess;
  }
  return std::nullopt;
}

/// The Misiurewicz point at a solved guess. Returns nothing for a nucleus, which solves the same equation, for a cycle
/// that barely repels, or for −2, where the set is a plain line and a zoom seems to stand still.
std::optional<Misiurewicz> described(const Guess& guess) {
  if (abs(guess.c + Complex{2, 0}) < 1e-12) return std::nullopt;
  const std::vector<OrbitPoint> orbit = orbit_of(guess.c, guess.preperiod + guess.period);
  if (orbit.size() <= guess.preperiod + guess.period) return std::nullopt;
  const auto [landing, leg] = orbit[guess.preperiod];
  Complex multiplier{1, 0};
  for (std::size_t period = 1; period <= guess.period; ++period) {
    multiplier = multiplier * orbit[guess.preperiod + period - 1].z * 2;
    if (guess.period % period != 0 || abs(orbit[guess.preperiod + period].z - landing) > 1e-13 * (abs(leg) + 1e3))
      continue;
    if (abs(multiplier) < 1.001 || abs(multiplier) > 500 || abs(leg) > 1e9) break;
    return Misiurewicz{Point{} + ComplexExp(guess.c), static_cast<int>(guess.preperiod), static_cast<int>(period),
                       multiplier, abs(leg)};
  }
  return std::nullopt;
}

/// Continues Newton's method in multiprecision. With the derivative in doubles, each correction gains a dozen digits.
void polish(Misiurewicz& point) {
  const auto preperiod = static_cast<std::size_t>(point.preperiod);
  const std::size_t length = preperiod + static_cast<std::size_t>(point.period) - 1;
  const std::vector<OrbitPoint> rough = orbit_of(point.centre.narrow(), length);
  const ComplexExp slope(rough[length].d + rough[preperiod - 1].d);
  for (int i = 0; i < 12; ++i) {
    ExactOrbit orbit({}, point.centre, 2, 320);
    Point opposite;
    for (std::size_t n = 0; n < length; ++n) {
      if (n == preperiod - 1) opposite = {Decimal() - orbit.point().re, Decimal() - orbit.point().im};
      orbit.step();
    }
    point.centre = point.centre + (orbit.point() - opposite) / slope * -1.0;
  }
  point.centre = {point.centre.re.rounded(60), point.centre.im.rounded(60)};
}

/// The simplest equations whose root seems to lie within `radius` of c.
std::vector<Guess> guesses_from(Complex c, double radius) {
  const std::vector<OrbitPoint> orbit = orbit_of(c, most_preperiod);
  std::vector<Guess> guesses;
  for (std::size_t period = 1; period <= longest_cycle; ++period) {
    for (std::size_t preperiod = 2; preperiod + period <= orbit.size(); ++preperiod) {
      const Guess guess{c, preperiod, period};
      if (abs(guess.newton_correction(orbit)) < radius) guesses.push_back(guess);
    }
  }
  std::ranges::stable_sort(guesses, {}, &Guess::complexity);
  guesses.resize(std::min(guesses.size(), tries_for_each));
  return guesses;
}

}  // namespace

std::optional<Misiurewicz> find_misiurewicz(Complex near, double radius, Cancel cancel) {
  std::optional<Misiurewicz> best;
  std::size_t least_complexity = SIZE_MAX;
  for (int i = 0; i < starting_points; ++i) {
    cancel.check();
    // A sunflower's spiral covers the disc evenly.
    const Complex start = near + turn(137.5 * i) * (radius * std::sqrt(static_cast<double>(i) / starting_points));
    for (const Guess& guess : guesses_from(start, radius)) {
      const std::optional<Guess> root = guess.complexity() < least_complexity ? solved(guess) : std::nullopt;
      const std::optional<Misiurewicz> point = root && abs(root->c - near) <= radius ? described(*root) : std::nullopt;
      if (!point) continue;
      best = point;
      least_complexity = guess.complexity();
    }
  }
  if (best) polish(*best);
  return best;
}

}  // namespace mandelreel
