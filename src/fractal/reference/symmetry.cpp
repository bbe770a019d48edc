#include "fractal/reference/symmetry.h"

namespace mandelreel {

std::vector<SymmetryCentre> symmetry_centres(const Orbit& orbit, Cancel cancel) {
  // log2 of how many times nearer than every earlier nucleus a nucleus must be, for one correction of Newton's method
  // to find it.
  constexpr std::int64_t log_least_gap = 16;
  const ComplexExp one(Complex{1, 0});
  std::vector<SymmetryCentre> centres;
  ComplexExp by_c = one;
  ComplexExp by_z = one;
  ComplexExp bend;
  FloatExp reach(1);
  for (std::size_t period = 1; period < orbit.points.size(); ++period) {
    cancel.check();
    const ComplexExp z = orbit.widened(period, orbit.points[period]);
    if (z.exponent - by_c.exponent <= reach.exponent + 2) {
      const ComplexExp offset = z / by_c * -1.0;
      const FloatExp straight = bend.is_zero() ? reach : std::min(reach, abs(by_c / bend) * 2.0);
      if (period > 1 && offset.exponent + log_least_gap < straight.exponent)
        centres.push_back({offset, FloatExp(1) / abs(by_c * by_z), straight, abs(by_c)});
      reach = std::min(reach, abs(offset));
    }
    if (z.is_zero()) break;
    const ComplexExp slope = z * 2.0;
    bend = slope * bend + by_c * by_c * 2.0;
    by_c = slope * by_c + one;
    by_z = slope * by_z;
  }
  return centres;
}

}  // namespace mandelreel
