#include "director/compose/loop_place.h"

#include "director/common/quick_coarse_view.h"
#include "director/route/regions.h"

namespace mandelreel {

EndlessZoom seeded_endless_zoom(std::uint64_t seed, Cancel cancel) {
  constexpr std::array valleys{MoveKind::seahorses, MoveKind::elephants, MoveKind::triple_spirals, MoveKind::sceptres};
  constexpr int tries = 40;
  // The best picture has this share of its samples on the set's boundary. A branch's tip has far less.
  constexpr double best_detail = 0.4;
  Chance chance(seed, UINT64_MAX - 4);
  const MoveKind valley = valleys[seed % valleys.size()];
  std::pair<double, Point> best{HUGE_VAL, Point{} + ComplexExp(Complex{0, 1})};
  for (int i = 0; i < tries; ++i) {
    const Outskirt near = point_in_region(valley, 2, chance);
    const std::optional<Misiurewicz> point = find_misiurewicz(near.at, 3 * near.distance, cancel);
    if (!point) continue;
    const View view{point->centre, FloatExp(1e3 / near.distance)};
    const double misfit =
        std::abs(quick_coarse_view(view, {32, 32}, cancel, {}, 0).detail - best_detail) + chance.between(0, 0.05);
    if (misfit < best.first) best = {misfit, point->centre};
  }
  return find_endless_zoom(best.second, cancel);
}

}  // namespace mandelreel
