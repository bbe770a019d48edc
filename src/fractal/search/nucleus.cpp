#include "fractal/search/nucleus.h"

#include "base/numeric/big_complex.h"
#include "base/threads/parallel.h"
#include "fractal/reference/orbit_following.h"

namespace mandelreel {
namespace {

/// With a derivative in doubles, one correction of Newton's method gains at most this many bits.
constexpr std::int64_t bits_per_step = 53;
/// The bits that such a correction is sure to gain, after the rounding of a long product.
constexpr std::int64_t sure_bits_per_step = 40;
constexpr int most_slow_steps = 40;

/// The orbit of 0 after one period.
struct PeriodEnd {
  ComplexExp z;
  Point exact_z;
  ComplexExp by_c;  ///< The derivative of z by c.
  ComplexExp by_z;  ///< The derivative of z by z₁, the orbit's value after its first step, times the orbit's `factor`.
};

/// Follows the orbit of 0 for one period, as accurately as if c were known to `bits` binary places. Returns nothing if
/// the orbit escapes, or returns to 0 early.
std::optional<PeriodEnd> period_end(const Nucleus& nucleus, const Point& c, std::int64_t bits, Cancel cancel) {
  return with_critical_orbit(nucleus.formula, c, bits, [&](auto& orbit) -> std::optional<PeriodEnd> {
    ComplexExp by_z = orbit.factor();
    orbit.step();
    for (std::uint64_t n = 1; n < nucleus.period; ++n) {
      cancel.check();
      if (orbit.has_ended(6) || orbit.value().is_zero()) return std::nullopt;
      orbit.step(bits);
      by_z = orbit.slope * by_z;
    }
    if (orbit.by_c.is_zero() || by_z.is_zero()) return std::nullopt;
    return PeriodEnd{orbit.value(), orbit.point(), orbit.by_c, by_z};
  });
}

/// Near 0 the period's map is z ← by_z × z^power + by_c × (c − centre), which rescales to the set's own.
ComplexExp size_from(const PeriodEnd& end, int power) {
  return ComplexExp(Complex{1, 0}) / (end.by_c * root_of(end.by_z, power - 1));
}

/// The precision in bits for a correction that starts about `distance` from the root and gains `gain` bits.
std::int64_t precision_for(const FloatExp& distance, std::int64_t gain) {
  return std::max<std::int64_t>(0, -distance.exponent) + gain + bits_per_step;
}

/// The least distance that an orbit of this precision can be trusted to show.
FloatExp noise_at(std::int64_t bits) { return FloatExp(1, bits_per_step / 2 - bits); }

/// Takes one iteration of Newton's method on z_period(c) = 0, and estimates the size from the same orbit. To gain more
/// bits than a double has, the derivative comes from a second orbit beside the first, on another core.
bool newton_step(Nucleus& nucleus, const FloatExp& distance, std::int64_t gain, Cancel cancel) {
  const std::int64_t bits = precision_for(distance, gain);
  const bool long_step = gain > bits_per_step;
  const std::array starts{nucleus.centre, nucleus.centre + distance * Complex{1, 0}};
  std::array<std::optional<PeriodEnd>, 2> ends;
  in_parallel(long_step ? 2 : 1, [&](std::size_t i) { ends[i] = period_end(nucleus, starts[i], bits, cancel); });
  const auto& [own, beside] = ends;
  if (!own || (long_step && !beside)) return false;
  const ComplexExp step = own->z / own->by_c;
  if (beside) {
    const auto big = [&](const Point& point) { return BigComplex(point, bits + bits_per_step); };
    const BigComplex rise = big(beside->exact_z) - big(own->exact_z);
    const BigComplex root = big(starts[0]) - big(own->exact_z) * (big(starts[1]) - big(starts[0])) * rise.reciprocal();
    if (!root.is_finite()) return false;
    nucleus.centre = root.point();
  } else {
    nucleus.centre = nucleus.centre + step * -1.0;
  }
  nucleus.error = std::max(abs(step), noise_at(bits));
  nucleus.size = size_from(*own, nucleus.formula.power);
  nucleus.slope = own->by_c;
  return true;
}

PeriodSearch written_period_in_disc(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                                    std::uint64_t most_period, Cancel cancel) {
  WrittenCriticalOrbit orbit(formula, near, precision_for(radius, 0));
  CycleDetector watch;
  for (std::uint64_t n = 1; n < most_period; ++n) {
    cancel.check();
    orbit.step();
    const FloatExp spread = abs(orbit.by_c) * radius;
    // A disc that has grown this much is no longer a disc.
    if (orbit.has_ended(0) || FloatExp(16) < spread || watch.settled(orbit.value(), orbit.by_c, n)) return {n, false};
    if (abs(orbit.value()) < spread) return {n, true};
  }
  return {most_period, false};
}

}  // namespace

// Each correction could double the bits by which the centre is nearer than the first guess was.
std::optional<Nucleus> refined(Nucleus nucleus, const FloatExp& error, Cancel cancel) {
  nucleus.first_error = std::max(nucleus.first_error, nucleus.error);
  const auto bits_gained = [&](const FloatExp& distance) {
    return std::max<std::int64_t>(0, nucleus.first_error.exponent - distance.exponent);
  };
  FloatExp distance = nucleus.error;
  for (int slow_steps = 0; error < nucleus.error;) {
    const FloatExp before = nucleus.error;
    const std::int64_t useful =
        std::min(bits_gained(distance), distance.exponent - error.exponent + sure_bits_per_step);
    const std::int64_t gain = useful > 2 * bits_per_step ? useful : bits_per_step;
    if (!newton_step(nucleus, distance, gain, cancel) ||
        (before * 0x1p-8 < nucleus.error && ++slow_steps > most_slow_steps))
      return std::nullopt;
    const std::int64_t likely = std::min(gain > bits_per_step ? gain : sure_bits_per_step, bits_gained(nucleus.error));
    distance = std::max(nucleus.error * FloatExp(1, -likely), noise_at(precision_for(distance, gain)));
  }
  return nucleus;
}

PeriodSearch period_in_disc(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                            std::uint64_t most_period, Cancel cancel) {
  if (formula.map) return written_period_in_disc(near, radius, formula, most_period, cancel);
  // A reference orbit ends at the first step that brings the disc's image over 0, which is the period.
  const Orbit orbit = critical_orbit(formula.formula, {near, radius, most_period}, cancel);
  return {orbit.last(), orbit.last() < most_period && norm(orbit.point(orbit.last())) <= 4};
}

std::optional<Nucleus> find_nucleus(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                                    std::uint64_t most_period, Cancel cancel) {
  const PeriodSearch search = period_in_disc(near, radius, formula, most_period, cancel);
  return search.found ? nucleus_of_period(near, radius, formula, search.steps, cancel) : std::nullopt;
}

std::optional<Nucleus> nucleus_of_period(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                                         std::uint64_t period, Cancel cancel) {
  std::optional<Nucleus> found = refined({near, period, formula, {}, radius}, radius * 0x1p-40, cancel);
  if (!found || radius * 4.0 < abs(found->centre - near)) return std::nullopt;
  // A root of a lower period makes the estimate vast.
  return abs(found->size) < radius * 64.0 ? found : std::nullopt;
}

// Across a minibrot the period's map keeps its coefficients, so the estimate of the size is the same on each side.
// Across a bulb, moving c by some share of the size changes the estimate by about that share.
bool is_bulb(const Nucleus& nucleus, Cancel cancel) {
  constexpr double share = 0.05;
  constexpr std::array directions{Complex{share, 0}, Complex{0, share}};
  std::array<double, 2> changes{};
  in_parallel(directions.size(), [&](std::size_t i) {
    const std::optional<PeriodEnd> aside =
        period_end(nucleus, nucleus.centre + nucleus.size * ComplexExp(directions[i]),
                   precision_for(abs(nucleus.size) * share, bits_per_step), cancel);
    changes[i] = aside ? std::abs(log2(abs(size_from(*aside, nucleus.formula.power)) / abs(nucleus.size))) : HUGE_VAL;
  });
  return (changes[0] + changes[1]) * std::numbers::ln2 > 0.4 * share;
}

std::optional<View> view_of(const Nucleus& nucleus, Cancel cancel) {
  std::optional<Nucleus> close = refined(nucleus, abs(nucleus.size) * 1e-6, cancel);
  // The first estimate of the size was made further off, and may have been too large.
  if (close) close = refined(*close, abs(close->size) * 1e-6, cancel);
  if (!close) return std::nullopt;
  const FloatExp height = abs(close->size) * 4.4;
  const Point middle = close->centre + close->size * (close->formula.power == 2 ? -0.55 : 0);
  return View{middle.rounded_for(height), Decimal(FloatExp(4) / height, 3).float_exp(), 0};
}

}  // namespace mandelreel
