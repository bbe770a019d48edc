#include "director/compose/loop_place.h"

#include "director/route/regions.h"

namespace mandelreel {

EndlessZoom seeded_endless_zoom(std::uint64_t seed, Cancel cancel) {
  constexpr std::array valleys{MoveKind::seahorses, MoveKind::elephants, MoveKind::triple_spirals, MoveKind::sceptres};
  constexpr int tries = 40;
  // A spiral is tight if it repeats after a small zoom. At this factor its arms are still apart.
  constexpr double best_factor = 1.3;
  Chance chance(seed, UINT64_MAX - 4);
  const MoveKind valley = valleys[seed % valleys.size()];
  std::pair<double, Point> best{HUGE_VAL, Point{} + ComplexExp(Complex{0, 1})};
  for (int i = 0; i < tries; ++i) {
    const Outskirt near = point_in_region(valley, 2, chance);
    const std::optional<Misiurewicz> point = find_misiurewicz(near.at, 3 * near.distance, cancel);
    if (!point) continue;
    const double misfit =
        std::abs(std::log(std::log(abs(point->multiplier)) / std::log(best_factor))) + chance.between(0, 0.5);
    if (misfit < best.first) best = {misfit, point->centre};
  }
  return find_endless_zoom(best.second, cancel);
}

}  // namespace mandelreel
