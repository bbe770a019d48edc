#include "director/dive/endless_zoom.h"

#include "director/common/quick_coarse_view.h"
#include "director/dive/autopilot.h"

namespace mandelreel {
namespace {

constexpr double least_radius = 1e-7;
constexpr double most_radius = 0.1;
/// A loop zooms by at least this factor, or its repetition would be too obvious.
constexpr double least_factor = 3;
/// The size of the first view's image in the z plane, when the orbit lands on its cycle. The picture repeats to within
/// about this share of its height.
constexpr double landing_size = 1e-7;

double wrapped_degrees(double radians) { return std::remainder(radians * 180 / std::numbers::pi, 360); }

/// The number of repeats in a loop: the one that turns least for each repeat, among those that zoom far enough but not
/// much further.
int repeats_for(Complex multiplier) {
  const double growth = std::log(abs(multiplier));
  const auto turning = [&](int repeats) { return std::abs(wrapped_degrees(repeats * arg(multiplier))) / repeats; };
  int best = static_cast<int>(std::ceil(std::log(least_factor) / growth));
  for (int repeats = best; repeats * growth < std::log(least_factor * 2); ++repeats) {
    if (turning(repeats) < turning(best)) best = repeats;
  }
  return best;
}

Misiurewicz nearest_point(const Point& near, Cancel cancel) {
  // A short number such as 0,1 may be exact.
  if (std::optional<Misiurewicz> point = find_misiurewicz(near.narrow(), 1e-12, cancel)) return *point;
  for (double radius = std::max(least_radius, typed_radius(near).narrow() / 3); radius < most_radius * 3;) {
    if (std::optional<Misiurewicz> point = find_misiurewicz(near.narrow(), std::min(radius, most_radius), cancel))
      return *point;
    radius *= 3;
  }
  throw InputError(
      "there is nothing to loop on near that point, which is far from the edge of the set; choose one on the edge, "
      "such as --near=-0.7757,0.1365");
}

}  // namespace

EndlessZoom find_endless_zoom(const Point& near, Cancel cancel) {
  return endless_zoom_about(nearest_point(near, cancel), {}, cancel);
}

EndlessZoom endless_zoom_about(const Misiurewicz& point, const Formula& formula, Cancel cancel) {
  EndlessZoom loop{.point = point, .formula = formula};
  loop.repeats = repeats_for(point.multiplier);
  loop.factor = std::pow(abs(point.multiplier), loop.repeats);
  loop.rotation = wrapped_degrees(loop.repeats * arg(point.multiplier));
  const double zoom = 4 * point.leg / (landing_size * std::min(1.0, abs(point.multiplier) - 1));
  loop.start = {point.centre, Decimal(FloatExp(zoom), 1).float_exp(), 0};

  // If a whole number of turns fits the counts' growth, the colours stay attached to the fractal.
  const CoarseView coarse = quick_coarse_view(loop.start, {64, 40}, cancel, formula);
  const auto spread = [&](double share) { return coarse.quantile(share) - coarse.quantile(0.05); };
  // Between the cycle that suits the detail and the shorter one that suits the open ground.
  const double pleasing = std::max(8.0, std::sqrt(1.1 * spread(0.9) * std::min(1.1 * spread(0.9), 3 * spread(0.6))));
  const double growth = loop.repeats * point.period;
  const double turns = std::round(growth / pleasing + 0.1);
  loop.cycle = turns > 0 ? growth / turns : std::round(pleasing);
  loop.offset = turns > 0 ? 0 : -growth / loop.cycle;
  return loop;
}

}  // namespace mandelreel
