#include "fractal/reference/local_returns.h"

#include "base/numeric/step.h"

namespace mandelreel {

ReturnTable local_return_table(const Formula& formula, Complex c, double log_c, std::size_t most_steps, Cancel cancel) {
  const Step step{.power = formula.power()};
  const double escape_norm = formula.escape_norm();
  Orbit orbit;
  orbit.points.emplace_back();
  for (Complex z = c; orbit.points.size() <= most_steps && extent(z) >= Orbit::tiny_extent && norm(z) <= escape_norm;
       z = step(z, c))
    orbit.points.push_back(z);
  return {ReferenceOrbit(std::move(orbit), formula, Channels(), BlaBuilding{cancel}), formula, cancel, log_c};
}

}  // namespace mandelreel
