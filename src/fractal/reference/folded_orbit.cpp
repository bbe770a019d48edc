#include "fractal/reference/folded_orbit.h"

#include "fractal/reference/tracked_orbit.h"
#include "fractal/samples/accumulators.h"

namespace mandelreel {
namespace {

/// Stands, with its sign, for a part below `Orbit::tiny_extent`.
constexpr double tiny_mark = 0x1p-1000;
/// A skew shrinks d across one way, where errors then count for more.
constexpr std::int64_t bits_for_skew = 32;
/// log2 of the skew beyond which doubles cannot tell how thin d is.
constexpr double log_greatest_skew = 60;

double rounded_part(const FloatExp& part) {
  const double value = part.narrow();
  return part.is_zero() || std::abs(value) >= Orbit::tiny_extent ? value : std::copysign(tiny_mark, part.mantissa);
}

bool has_tiny_part(const FoldedOrbit::Rounded& point) {
  const auto tiny = [](Complex z) { return std::abs(z.re) == tiny_mark || std::abs(z.im) == tiny_mark; };
  return tiny(point.z) || tiny(point.power);
}

}  // namespace

FoldedOrbit::FoldedOrbit(const Formula& formula, const Seed& seed, std::size_t phase, Channels channels, Cancel cancel,
                         const OrbitProgress& progress, const OrbitStore& store) {
  const std::size_t number = seed.varies_z ? formula.steps.size() : phase;
  if (const std::optional<Orbit> kept = store.load ? store.load(number) : std::nullopt) {
    unpack(*kept);
  } else {
    follow(formula, seed, phase, cancel, progress);
    if (store.save) store.save(number, packed());
  }
  const auto step_from = [&, escape_norm = formula.escape_norm()](std::size_t m) {
    return FoldedBla::over(formula.steps[(phase + m) % formula.steps.size()], step_values(m), escape_norm);
  };
  blas_ = BlaTable(last(), step_from, false, cancel);
  if (!channels.has(Channel::stripe_average)) return;
  stripes_.assign(1, 0);
  double average = 0;
  for (std::size_t m = 0; m < last(); ++m) {
    average = average * stripe_decay + stripe_term(step_values(m).z.whole());
    stripes_.push_back(static_cast<float>(average));
  }
}

void FoldedOrbit::append(const StepValues& step_values) {
  const auto rounded = [](const PartsExp& z) { return Complex{rounded_part(z.re), rounded_part(z.im)}; };
  points_.push_back({rounded(step_values.z), rounded(step_values.power)});
  if (has_tiny_part(points_.back())) tiny_.emplace(last(), step_values);
}

StepValues FoldedOrbit::step_values(std::size_t m) const {
  const auto& [z, power] = points_[m];
  return has_tiny_part(points_[m])
             ? tiny_.at(m)
             : StepValues{{FloatExp(z.re), FloatExp(z.im)}, {FloatExp(power.re), FloatExp(power.im)}};
}

void FoldedOrbit::follow(const Formula& formula, const Seed& seed, std::size_t phase, Cancel cancel,
                         const OrbitProgress& progress) {
  const std::int64_t most_bits = seed.most_bits(formula.power);
  const double escape = formula.escape_norm() + clear_escape_margin;
  const double log_radius = log2(seed.bounds.radius);
  TrackedOrbit exact(formula, seed, most_bits + bits_for_skew, phase);
  ProgressMeter milestones(seed.bounds, max_length, progress);
  CycleDetector watch;
  const auto ends = [&](std::size_t n) {
    const ComplexExp z = exact.z();
    const MatrixExp& d = exact.d();
    const double log_thinnest =
        static_cast<double>(d.exponent) + std::max(rough_log2(d.mantissa.thinnest()), -log_greatest_skew);
    if (norm(z.narrow()) > escape || rough_log2(z) < log_thinnest + log_radius) return true;
    milestones.pass(n, exact.d_along_a_slant());
    return !seed.varies_z && watch.settled(z, exact.d_along_a_slant(), n);
  };
  // This ends a Julia view's orbit at its pass by 0, where rebasing loses least.
  const auto about_to_merge = [&] {
    const int power = formula.steps[exact.phase()].power;
    return seed.varies_z && seed.bits() - exact.d().exponent - exact.z().exponent * (power - 1) > most_bits;
  };
  for (std::size_t n = 1; !cut_short_ && !about_to_merge(); ++n) {
    cancel.check();
    append(exact.step());
    if (ends(n)) break;
    cut_short_ = n >= seed.bounds.limit;
  }
  append({exact.parts()});
}

// Each step is two points, and a tiny one four more values, each in a real part.
Orbit FoldedOrbit::packed() const {
  Orbit orbit{.end = cut_short_ ? Orbit::End::limit : Orbit::End::complete};
  for (const Rounded& point : points_) orbit.points.insert(orbit.points.end(), {point.z, point.power});
  for (const auto& [m, values] : tiny_) {
    const std::array parts{values.z.re, values.z.im, values.power.re, values.power.im};
    for (std::size_t i = 0; i < parts.size(); ++i) orbit.tiny.emplace(4 * m + i, parts[i] * Complex{1, 0});
  }
  return orbit;
}

void FoldedOrbit::unpack(const Orbit& orbit) {
  cut_short_ = orbit.end == Orbit::End::limit;
  for (std::size_t m = 0; 2 * m + 1 < orbit.points.size(); ++m) {
    points_.push_back({orbit.points[2 * m], orbit.points[2 * m + 1]});
    const auto part = [&](std::size_t i) {
      return FloatExp(orbit.tiny.at(4 * m + i).mantissa.re, orbit.tiny.at(4 * m + i).exponent);
    };
    if (has_tiny_part(points_.back())) tiny_.emplace(m, StepValues{{part(0), part(1)}, {part(2), part(3)}});
  }
}

std::size_t FoldedOrbit::bytes() const {
  return points_.size() * sizeof(Rounded) + tiny_.size() * 2 * sizeof(StepValues) + stripes_.size() * sizeof(float) +
         blas_.bytes();
}

FoldedReference::FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels,
                                 Cancel cancel, const OrbitProgress& progress, const OrbitStore& store) {
  for (std::size_t phase = 0; phase < formula.steps.size(); ++phase)
    critical.emplace_back(formula, Seed::critical(formula, bounds), phase, channels, cancel, progress, store);
  if (formula.is_julia())
    julia_centre.emplace(formula, Seed::julia_centre(formula, bounds), 0, channels, cancel, progress, store);
}

std::size_t FoldedReference::bytes() const {
  std::size_t total = julia_centre ? julia_centre->bytes() : 0;
  for (const FoldedOrbit& orbit : critical) total += orbit.bytes();
  return total;
}

}  // namespace mandelreel
