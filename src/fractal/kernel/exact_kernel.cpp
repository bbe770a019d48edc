#include "fractal/kernel/exact_kernel.h"

#include "fractal/reference/tracked_orbit.h"
#include "fractal/samples/accumulators.h"

namespace mandelreel {

ExactSample iterate_exactly(const Lattice& lattice, Complex position) {
  const Formula& formula = lattice.formula;
  const bool julia = formula.is_julia();
  const MatrixExp axes = lattice.axes();
  const Point pixel = lattice.centre + applied(axes, ComplexExp(lattice.origin + position));
  const std::int64_t bits = 96 - std::min<std::int64_t>(0, lattice.spacing().exponent) * (julia ? formula.power() : 1);
  const double escape_norm = formula.escape_norm();
  const std::vector<Step> steps = formula.steps();
  TrackedOrbit orbit(formula, {julia ? pixel : Point{}, julia ? formula.constant : pixel, julia}, bits);
  constexpr std::array traps{Channel::cross_trap, Channel::ring_trap, Channel::point_trap};
  const auto rms = [](const MatrixExp& d) {
    return FloatExp(std::sqrt((norm(d.mantissa.x) + norm(d.mantissa.y)) / 2), d.exponent);
  };
  ExactSample sample;
  bool escaped = false;
  double n = 0;
  double log_degree = 0;
  for (; orbit.z().exponent < 30; n += 1) {
    const ComplexExp z = orbit.z();
    if (!escaped && norm(z.narrow()) > escape_norm) {
      escaped = true;
      sample.whole = n;
    }
    if (!escaped && n >= static_cast<double>(lattice.limit)) return {};
    sample.stripe = sample.stripe * stripe_decay + stripe_term(z);
    for (std::size_t i = 0; i < traps.size(); ++i)
      sample.traps[i] =
          std::max(sample.traps[i], trap_term(traps[i], z.narrow(), std::pow(rms(orbit.d() * axes).narrow(), 2)));
    log_degree = (orbit.phase() == 0 ? 0 : log_degree) + std::log(steps[orbit.phase()].power / formula.mean_power());
    orbit.step();
  }
  const ComplexExp z = orbit.z();
  const MatrixExp d = orbit.d() * axes;
  const double log_z = log2(abs(z)) * std::numbers::ln2;
  const Complex outward{(z.mantissa * conj(d.mantissa.x)).re, (z.mantissa * conj(d.mantissa.y)).re};
  sample.count = n + 1 - (std::log(log_z) - log_degree) / std::log(formula.mean_power());
  sample.distance = FloatExp(norm(z.mantissa) / abs(outward), z.exponent - d.exponent).narrow() * log_z;
  sample.slope = outward * (1 / abs(outward));
  sample.stripe *= std::pow(stripe_decay, sample.count - n);
  for (double& trap : sample.traps) trap = trap_nearness(trap, (abs(z) / rms(d)).narrow() * log_z);
  return sample;
}

}  // namespace mandelreel
