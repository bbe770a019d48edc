#include "director/route/pan.h"

#include "director/route/regions.h"

namespace mandelreel {
namespace {

/// The length of a pan, in short sides of the picture.
constexpr double pictures_in_a_pan = 2.2;

Point start_of(const Pan& pan, const Point& end, int power) {
  if (pan.figure)
    return pan.centre + pan.figure->offset_of(pan.figure->node_away_from(end - pan.centre, pan.figure->radius()));
  constexpr int tries = 60;
  const Complex to = ((end - pan.centre) / pan.size).narrow();
  const double length = is_sparse(pan.region) ? 0.08 : 0.025;
  // The route's own choices must not depend on whether its pans are worked out.
  Chance chance(pan.move);
  std::vector<Complex> points(tries);
  std::ranges::generate(points, [&] { return point_in_region(pan.region, power, chance).at; });
  return pan.centre + pan.size * ComplexExp(std::ranges::min(
                                     points, {}, [&](Complex point) { return std::abs(abs(point - to) - length); }));
}

}  // namespace

std::vector<Waypoint> Pan::waypoints_before(const Waypoint& next, int power) const {
  const Point start = start_of(*this, next.centre, power);
  const FloatExp height = abs(next.centre - start) * (1 / pictures_in_a_pan);
  if (height < next.height * 4.0) return {};
  return {{Landmark::none, start, height, 0, 0}, {Landmark::pan, next.centre, height * 0.7, 0, 0}};
}

}  // namespace mandelreel
