#include "director/route/distinct_landmarks.h"

#include "director/common/quick_coarse_view.h"
#include "director/route/outline.h"

namespace mandelreel {
namespace {

constexpr double least_outline_distance = 0.24;
/// The most that a landmark's period times its depth in doublings may be for it to be sampled.
constexpr double dearest_sampled = 3e8;

/// The outline of the highest counts in a landmark's view.
Outline pictured_outline(const Waypoint& landmark, int power, Cancel cancel) {
  constexpr Size size{40, 40};
  const CoarseView coarse = quick_coarse_view({landmark.centre, FloatExp(4) / landmark.height}, size, cancel,
                                              {Power{power}}, 30 * landmark.period);
  const double least = coarse.quantile(0.85);
  std::vector<Complex> points;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Complex at = Complex{1.0 * x, 1.0 * y} + coarse_origin(size);
      if (coarse.samples->count[tile_index(x, y)] >= least)
        points.push_back(turn(power * arg(at) * 180 / std::numbers::pi) * std::pow(abs(at), power));
    }
  }
  return Outline::of_roots(points, power);
}

}  // namespace

std::vector<Waypoint> distinct_landmarks(std::vector<Waypoint> landmarks, int power, Cancel cancel) {
  std::vector<Waypoint> kept;
  std::optional<Outline> last;
  for (Waypoint& landmark : landmarks) {
    std::optional<Outline> outline;
    if (landmark.landmark == Landmark::morph &&
        static_cast<double>(landmark.period) * landmark.depth() < dearest_sampled)
      outline = pictured_outline(landmark, power, cancel);
    if (outline && last && outline->distance_to(*last) < least_outline_distance) continue;
    last = outline;
    kept.push_back(std::move(landmark));
  }
  return kept;
}

}  // namespace mandelreel
