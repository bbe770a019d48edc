#include "fractal/reference_orbit.h"

#include "base/parallel.h"
#include "fractal/simd/formulas-inl.h"
#include "fractal/tolerances.h"

namespace mandelreel {
namespace {

/// As a log2, and within a float.
constexpr double unbounded = 1e30;

/// A `Bla` in the form that is convenient for arithmetic.
struct Run {
  WideComplex a;
  WideComplex b;
  double z_reach = 0;
  double c_reach = 0;
};

Run then(const Run& first, const Run& second) {
  return {second.a * first.a, second.a * first.b + second.b,
          std::min(first.z_reach, second.z_reach - rough_log2(first.a)),
          std::min({first.c_reach, second.c_reach, second.z_reach - rough_log2(first.b)})};
}

Bla pack(const Run& run) {
  const auto exponent = [](const WideComplex& value) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(value.exponent, -(1 << 30), 1 << 30));
  };
  return {run.a.mantissa,
          run.b.mantissa,
          exponent(run.a),
          exponent(run.b),
          static_cast<float>(run.z_reach),
          static_cast<float>(run.c_reach)};
}

Run unpack(const Bla& bla) {
  return {WideComplex(bla.a, bla.a_exponent), WideComplex(bla.b, bla.b_exponent), bla.z_reach, bla.c_reach};
}

/// The shortest BLA from `from`. Each step drops a share (power − 1) |z| / 2|Z| of its result.
Bla shortest(const Orbit& orbit, std::size_t from, const auto& map, double escape_norm) {
  const double log_share = std::log2((map.power() - 1) / 2.0);
  const auto step = [&](std::size_t m) {
    const WideComplex z = orbit.wide(m);
    // Samples look at each step beyond the escape radius, because whole counts end at the first.
    const double reach = norm(orbit.points[m]) > escape_norm + escape_slack ? -unbounded : rough_log2(z) - log_share;
    return Run{map.slope(z), WideComplex(Complex{1, 0}), reach, unbounded};
  };
  Run run = step(from);
  for (std::size_t m = from + 1; m < std::min(from + ReferenceOrbit::shortest_bla, orbit.last()); ++m)
    run = then(run, step(m));
  return pack(run);
}

template <class Make>
std::vector<Bla> level_of(std::size_t count, Cancel cancel, const Make& make) {
  std::vector<Bla> level(count);
  constexpr std::size_t batch = 1024;
  in_parallel((count + batch - 1) / batch, [&](std::size_t task) {
    cancel.check();
    for (std::size_t i = task * batch; i < std::min(count, (task + 1) * batch); ++i) level[i] = make(i);
  });
  return level;
}

std::vector<float> stripe_averages(const Orbit& orbit) {
  std::vector<float> averages(orbit.points.size());
  double average = 0;
  for (std::size_t m = 0; m < orbit.last(); ++m) {
    average = average * stripe_decay + stripe_term(orbit.wide(m));
    averages[m + 1] = static_cast<float>(average);
  }
  return averages;
}

}  // namespace

ReferenceOrbit::ReferenceOrbit(Orbit orbit, const Formula& formula, Channels channels, Cancel cancel)
    : orbit_(std::move(orbit)) {
  if (channels.has(Channel::stripe_average)) stripes_ = stripe_averages(orbit_);
  if (orbit_.last() < 2) return;
  const double escape_norm = formula.escape_norm();
  levels_.push_back(level_of((orbit_.last() - 2) / shortest_bla + 1, cancel, [&](std::size_t i) {
    return HWY_NAMESPACE::with_map(
        formula, [&](const auto& map) { return shortest(orbit_, 1 + i * shortest_bla, map, escape_norm); });
  }));
  while (levels_.back().size() > 1) {
    const std::vector<Bla>& below = levels_.back();
    levels_.push_back(level_of((below.size() + 1) / 2, cancel, [&](std::size_t i) {
      return 2 * i + 1 < below.size() ? pack(then(unpack(below[2 * i]), unpack(below[2 * i + 1]))) : below[2 * i];
    }));
  }
}

}  // namespace mandelreel
