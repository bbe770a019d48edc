#include "director/compose/loop_place.h"

#include "director/common/quick_coarse_view.h"
#include "director/dive/autopilot.h"
#include "director/dive/critical_start.h"
#include "director/dive/written_copies.h"
#include "director/dive/written_set.h"
#include "director/route/regions.h"
#include "fractal/search/spiral_centre.h"

namespace mandelreel {
namespace {

/// The best picture has this share of its samples on the set's boundary. A branch's tip has far less.
constexpr double best_detail = 0.4;

}  // namespace

EndlessZoom seeded_endless_zoom(std::uint64_t seed, Cancel cancel) {
  constexpr std::array valleys{MoveKind::seahorses, MoveKind::elephants, MoveKind::triple_spirals, MoveKind::sceptres};
  constexpr int tries = 40;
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

EndlessZoom endless_zoom_in(const Formula& formula, const std::optional<Point>& near, std::uint64_t seed,
                            const Control& control) {
  constexpr int most_tries = 400;
  constexpr int enough = 24;
  const Formula started = prepared_for_dive(formula, FloatExp(1e40), 1, control);
  const std::optional<Formula> searched = with_routes(started);
  if (!searched)
    throw InputError({"--loop"},
                     "loops are in analytic formulas that start at a critical point; choose another formula");
  const View whole = started.as<Written>() != nullptr ? home_view(started) : View{{}, FloatExp(1.2)};
  const View first = near ? View{*near, FloatExp(0.25) / std::max(typed_radius(*near), FloatExp(1e-7))} : whole;
  const EdgePoints edge = edge_points(started, first, control.cancel);
  Chance chance(seed, UINT64_MAX - 4);
  std::pair<double, std::optional<Misiurewicz>> best{HUGE_VAL, std::nullopt};
  for (int i = 0, found = 0; i < most_tries && found < enough && !edge.points.empty(); ++i) {
    std::uint64_t steps = 0;
    const FloatExp radius = edge.spacing * (i % 2 == 0 ? 0.5 : 0.1);
    const std::optional<SpiralCentre> spiral =
        find_spiral_centre({edge.points[chance.below(edge.points.size())], radius, FloatExp(1e-60),
                            CriticalFormula(*searched), 1, 0, 0, 500, 20},
                           steps, control.cancel);
    if (!spiral) continue;
    ++found;
    const View view{spiral->centre, FloatExp(1e3) / radius};
    const double misfit = std::abs(quick_coarse_view(view, {32, 32}, control.cancel, started, 0).detail - best_detail) +
                          chance.between(0, 0.05);
    if (misfit < best.first)
      best = {misfit, Misiurewicz{spiral->centre, static_cast<int>(spiral->landing), static_cast<int>(spiral->cycle),
                                  spiral->multiplier, spiral->leg.narrow()}};
  }
  if (!best.second)
    throw InputError({"--loop"},
                     "nothing to loop on was found; try another --seed, or give --near a point on the edge of the set");
  return endless_zoom_about(*best.second, started, control.cancel);
}

}  // namespace mandelreel
