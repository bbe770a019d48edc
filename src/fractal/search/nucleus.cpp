#include "fractal/search/nucleus.h"

#include "base/numeric/any_orbit.h"
#include "fractal/reference/orbit.h"

namespace mandelreel {
namespace {

/// The derivative is held in doubles, so a step gains at most this many bits.
constexpr std::int64_t bits_per_step = 53;
constexpr int most_slow_steps = 40;

/// Takes one step of Newton's method on z_period(c) = 0, and estimates the size from the same orbit.
bool newton_step(Nucleus& nucleus, Cancel cancel) {
  const std::int64_t bits = std::max<std::int64_t>(0, -nucleus.error.exponent) + 2 * bits_per_step;
  return with_orbit({}, nucleus.centre, nucleus.power, bits, [&](auto& orbit) {
    const ComplexExp one(Complex{1, 0});
    ComplexExp by_c = one;
    ComplexExp by_z = one;
    orbit.step();
    for (std::uint64_t n = 1; n < nucleus.period; ++n) {
      cancel.check();
      const ComplexExp z = orbit.value();
      if (z.exponent > 5 || z.is_zero()) return false;
      const ComplexExp slope = slope_at(z, nucleus.power);
      by_c = slope * by_c + one;
      by_z = slope * by_z;
      orbit.set_precision(bits - by_c.exponent);
      orbit.step();
    }
    const ComplexExp step = orbit.value() / by_c;
    nucleus.centre = nucleus.centre + step * -1.0;
    nucleus.error = std::max(abs(step), FloatExp(1, bits_per_step / 2 - bits));
    // Near 0 the period's map is z ← by_z × z^power + by_c × (c − centre), which rescales to the set's own.
    nucleus.size = one / (by_c * root_of(by_z, nucleus.power - 1));
    nucleus.slope = by_c;
    return true;
  });
}

}  // namespace

std::optional<Nucleus> refined(Nucleus nucleus, const FloatExp& error, Cancel cancel) {
  for (int slow_steps = 0; error < nucleus.error;) {
    const FloatExp before = nucleus.error;
    if (!newton_step(nucleus, cancel) || (before * 0x1p-8 < nucleus.error && ++slow_steps > most_slow_steps))
      return std::nullopt;
  }
  return nucleus;
}

std::optional<Nucleus> find_nucleus(const Point& near, const FloatExp& radius, int power, std::uint64_t most_period,
                                    Cancel cancel) {
  // A reference orbit ends at the first step that brings the disc's image over 0, which is the period.
  const Orbit orbit = critical_orbit({Family::mandelbrot, power, {}}, {near, radius, most_period}, cancel);
  if (orbit.last() >= most_period || norm(orbit.point(orbit.last())) > 4) return std::nullopt;
  std::optional<Nucleus> found = refined({near, orbit.last(), power, {}, radius}, radius * 0x1p-40, cancel);
  if (!found || radius * 4.0 < abs(found->centre - near)) return std::nullopt;
  // A root of a lower period makes the estimate vast.
  return abs(found->size) < radius * 64.0 ? found : std::nullopt;
}

// Across a true copy the period's map keeps its coefficients, so the size is estimated alike at each side. Across a
// bulb it changes by about as large a share as that of the size which was moved.
bool is_bulb(const Nucleus& nucleus, Cancel cancel) {
  constexpr double share = 0.05;
  double change = 0;
  for (const Complex direction : {Complex{share, 0}, Complex{0, share}}) {
    Nucleus aside = nucleus;
    aside.centre = nucleus.centre + nucleus.size * ComplexExp(direction);
    aside.error = abs(nucleus.size) * share;
    if (!newton_step(aside, cancel)) return true;
    change += std::abs(log2(abs(aside.size) / abs(nucleus.size))) * std::numbers::ln2;
  }
  return change > 0.4 * share;
}

std::optional<View> view_of(const Nucleus& nucleus, Cancel cancel) {
  std::optional<Nucleus> close = refined(nucleus, abs(nucleus.size) * 1e-6, cancel);
  // The first estimate of the size was made further off, and may have been too large.
  if (close) close = refined(*close, abs(close->size) * 1e-6, cancel);
  if (!close) return std::nullopt;
  const FloatExp height = abs(close->size) * 4.4;
  const Point middle = close->centre + close->size * (close->power == 2 ? -0.55 : 0);
  return View{middle.rounded_for(height), Decimal(FloatExp(4) / height, 3).float_exp(), 0};
}

}  // namespace mandelreel
