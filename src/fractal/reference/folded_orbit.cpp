#include "fractal/reference/folded_orbit.h"

#include "base/threads/parallel.h"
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
                         const OrbitProgress& progress) {
  follow(formula, seed, phase, cancel, progress);
  tabulate(formula, phase, cancel);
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

void FoldedOrbit::tabulate(const Formula& formula, std::size_t phase, Cancel cancel) {
  if (last() < 2) return;
  const auto step_from = [&, escape_norm = formula.escape_norm()](std::size_t m) {
    return FoldedBla::over(formula.steps[(phase + m) % formula.steps.size()], step_values(m), escape_norm);
  };
  std::vector<FoldedBla>& shortest = levels_.emplace_back((last() - 2) / shortest_bla + 1);
  constexpr std::size_t batch = 256;
  in_parallel((shortest.size() + batch - 1) / batch, [&](std::size_t task) {
    cancel.check();
    for (std::size_t i = task * batch; i < std::min(shortest.size(), (task + 1) * batch); ++i) {
      const std::size_t first = i * shortest_bla + 1;
      shortest[i] = step_from(first);
      for (std::size_t m = first + 1; m < std::min(first + shortest_bla, last()); ++m)
        shortest[i] = shortest[i].then(step_from(m));
    }
  });
  while (levels_.back().size() > 1) {
    const std::vector<FoldedBla>& below = levels_.back();
    std::vector<FoldedBla> level;
    for (std::size_t i = 0; i < below.size(); i += 2)
      level.push_back(i + 1 < below.size() ? below[i].then(below[i + 1]) : below[i]);
    levels_.push_back(std::move(level));
  }
}

std::size_t FoldedOrbit::bytes() const {
  std::size_t total =
      points_.size() * sizeof(Rounded) + tiny_.size() * 2 * sizeof(StepValues) + stripes_.size() * sizeof(float);
  for (const auto& level : levels_) total += level.size() * sizeof(FoldedBla);
  return total;
}

FoldedReference::FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels,
                                 Cancel cancel, const OrbitProgress& progress) {
  for (std::size_t phase = 0; phase < formula.steps.size(); ++phase)
    critical.emplace_back(formula, Seed::critical(formula, bounds), phase, channels, cancel, progress);
  if (formula.is_julia())
    julia_centre.emplace(formula, Seed::julia_centre(formula, bounds), 0, channels, cancel, progress);
}

std::size_t FoldedReference::bytes() const {
  std::size_t total = julia_centre ? julia_centre->bytes() : 0;
  for (const FoldedOrbit& orbit : critical) total += orbit.bytes();
  return total;
}

}  // namespace mandelreel
