#include "fractal/reference/folded_orbit.h"

#include "fractal/reference/tracked_orbit.h"

namespace mandelreel {
namespace {

/// Replaces a real or imaginary part below `Orbit::tiny_extent`, with that part's sign.
constexpr double tiny_mark = 0x1p-1000;
/// Extra bits of precision, since skew shrinks the derivative d in one direction, where errors then count for more.
constexpr std::int64_t bits_for_skew = 32;
/// log2 of the skew beyond which doubles cannot tell how thin d is.
constexpr double log_greatest_skew = 60;
/// The most entries in `FoldedOrbit::exact`. Each takes about 130 bytes.
constexpr std::size_t most_exact_points = std::size_t{1} << 26;

double rounded_part(const FloatExp& part) {
  const double value = part.narrow();
  return part.is_zero() || std::abs(value) >= Orbit::tiny_extent ? value : std::copysign(tiny_mark, part.mantissa);
}

RoundedStep rounded_step(const StepValues& values) {
  const auto rounded = [](const PartsExp& z) { return Complex{rounded_part(z.re), rounded_part(z.im)}; };
  return {rounded(values.z), rounded(values.power)};
}

bool has_tiny_part(const RoundedStep& point) {
  const auto tiny = [](Complex z) { return std::abs(z.re) == tiny_mark || std::abs(z.im) == tiny_mark; };
  return tiny(point.z) || tiny(point.power);
}

/// Appends one step's values. `long_z` is the step's z in double-double precision, and is read only for compression.
void append(FoldedOrbit& orbit, const StepValues& values, const LongComplex& long_z) {
  const RoundedStep point = rounded_step(values);
  bool is_lost = has_tiny_part(point);
  if (!orbit.rest) {
    orbit.points.push_back(point);
  } else if (!orbit.rest->try_append(point)) {
    orbit.rest->append_stored(long_z);
    is_lost = !orbit.rest->ends_with(point);
  }
  if (is_lost) orbit.exact.emplace_hint(orbit.exact.end(), orbit.last(), values);
  if (orbit.exact.size() > most_exact_points) {
    throw WorkError("the reference orbit stays too near a fold for more than " + std::to_string(most_exact_points) +
                    " iterations; lower fractal.iterations to that or less");
  }
}

}  // namespace

FoldedOrbit FoldedOrbit::follow(const Formula& formula, const Seed& seed, std::size_t phase, Cancel cancel,
                                const OrbitProgress& progress) {
  const std::int64_t most_bits = seed.most_bits(formula.power());
  const double escape = formula.escape_norm() + clear_escape_margin;
  const double log_radius = log2(seed.bounds.radius);
  TrackedOrbit tracked(formula, seed, most_bits + bits_for_skew, phase);
  ProgressMeter milestones(seed.bounds, max_orbit_length, progress);
  CycleDetector watch;
  FoldedOrbit orbit{.phase = phase};
  const auto ends = [&](std::size_t n) {
    const ComplexExp z = tracked.z();
    const MatrixExp& d = tracked.d();
    const double log_thinnest =
        static_cast<double>(d.exponent) + std::max(rough_log2(d.mantissa.thinnest()), -log_greatest_skew);
    if (norm(z.narrow()) > escape || rough_log2(z) < log_thinnest + log_radius) return true;
    milestones.pass(n, tracked.d_along_a_slant());
    return !seed.varies_z && watch.settled(z, tracked.d_along_a_slant(), n);
  };
  // This ends a Julia view's orbit at its pass by 0, where rebasing loses least.
  const auto about_to_merge = [&] {
    const int power = std::get<Folded>(formula.rule).steps[tracked.phase()].power;
    return seed.varies_z && seed.bits() - tracked.d().exponent - tracked.z().exponent * (power - 1) > most_bits;
  };
  const auto next_long_z = [&] {
    if (!orbit.rest && orbit.points.size() > seed.bounds.uncompressed)
      orbit.rest.emplace(std::get<Folded>(formula.rule).steps, tracked.phase(), seed.c);
    return orbit.rest ? tracked.long_z() : LongComplex{};
  };
  for (std::size_t n = 1; !orbit.cut_short && !about_to_merge(); ++n) {
    cancel.check();
    const LongComplex long_z = next_long_z();
    append(orbit, tracked.step(), long_z);
    if (ends(n)) break;
    orbit.cut_short = n >= seed.bounds.limit;
  }
  append(orbit, {tracked.parts()}, next_long_z());
  return orbit;
}

StepValues FoldedOrbit::step_values(std::size_t m, const RoundedStep& value) const {
  const auto& [z, power] = value;
  return has_tiny_part(value) ? exact.at(m)
                              : StepValues{{FloatExp(z.re), FloatExp(z.im)}, {FloatExp(power.re), FloatExp(power.im)}};
}

void FoldedOrbit::unpack(std::size_t block, std::span<RoundedStep> values) const {
  rest.value().unpack(block, values);
  const std::size_t first = points.size() + block * CompressedOrbit::block;
  for (auto at = exact.lower_bound(first); at != exact.end() && at->first < first + values.size(); ++at)
    values[at->first - first] = rounded_step(at->second);
}

FoldedBla FoldedOrbit::bla_over(std::span<const RoundedStep> values, std::size_t from, const Formula& formula) const {
  const auto one_step = [&, escape_norm = formula.escape_norm()](std::size_t k) {
    const std::size_t m = from + k;
    return folded_bla_over(
        std::get<Folded>(formula.rule).steps[(phase + m) % std::get<Folded>(formula.rule).steps.size()],
        step_values(m, values[k]), escape_norm);
  };
  FoldedBla run = one_step(0);
  for (std::size_t k = 1; k < values.size(); ++k) run = run.then(one_step(k));
  return run;
}

// Each step is stored as two points: z and its power. A step in `exact` adds its four parts to `tiny`, as real numbers.
Orbit FoldedOrbit::stored() const {
  Orbit orbit{.end = cut_short ? Orbit::End::limit : Orbit::End::complete};
  for (const RoundedStep& point : points) orbit.points.insert(orbit.points.end(), {point.z, point.power});
  for (const auto& [m, values] : exact) {
    const std::array parts{values.z.re, values.z.im, values.power.re, values.power.im};
    for (std::size_t i = 0; i < parts.size(); ++i) orbit.tiny.emplace(4 * m + i, parts[i] * Complex{1, 0});
  }
  return orbit;
}

FoldedOrbit FoldedOrbit::from_stored(const Orbit& orbit, std::size_t phase) {
  FoldedOrbit folded{.phase = phase, .cut_short = orbit.end == Orbit::End::limit};
  for (std::size_t m = 0; 2 * m + 1 < orbit.points.size(); ++m) {
    folded.points.push_back({orbit.points[2 * m], orbit.points[2 * m + 1]});
    const auto part = [&](std::size_t i) {
      return FloatExp(orbit.tiny.at(4 * m + i).mantissa.re, orbit.tiny.at(4 * m + i).exponent);
    };
    if (has_tiny_part(folded.points.back()))
      folded.exact.emplace(m, StepValues{{part(0), part(1)}, {part(2), part(3)}});
  }
  return folded;
}

std::size_t FoldedOrbit::bytes() const {
  return points.size() * sizeof(RoundedStep) + (rest ? rest->bytes() : 0) + exact.size() * 2 * sizeof(StepValues);
}

}  // namespace mandelreel
