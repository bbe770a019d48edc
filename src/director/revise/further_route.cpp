#include "director/revise/further_route.h"

#include "director/compose/dive.h"
#include "director/route/plot.h"

namespace mandelreel {

std::vector<Waypoint> further_route(const Shot& shot, std::size_t start, const FloatExp& zoom, std::uint64_t seed,
                                    const Control& control) {
  const Formula formula = shot.fractal.formula();
  const DiveStyle style{.size = shot.video.size};
  if (!shot.fractal.capabilities().routes || shot.stretched)
    throw InputError(
        {shot.file},
        "other landmarks are found in analytic formulas that start at a critical point, with no stretch; compose the "
        "dive again with another --seed");
  if (start == 0) {
    const Dive dive = found_dive({zoom, seed, std::nullopt, formula}, style, control);
    if (!dive.waypoints.empty()) return dive.waypoints;
    return {waypoint_for({dive.place.centre, dive.place.zoom.float_exp(), dive.place.rotation}, dive.place.flip,
                         dive.ends_on, style)};
  }
  const Keyframe& from = shot.keyframes[start];
  const double depth = log2(from.view.zoom);
  RouteRequest request{{}, seed, zoom, walk_options(formula, style)};
  request.walk.from = View{from.view.centre, from.view.zoom};
  request.starts_at_a_place = from.landmark == Landmark::minibrot;
  if (from.landmark == Landmark::julia || from.landmark == Landmark::morph || from.landmark == Landmark::ring) {
    // The figure is read from a square picture, which must take in its length.
    request.walk.from->zoom = from.view.zoom * (1 / std::sqrt(request.walk.aspect));
    request.walk.varies_framing = true;
    // Each morph goes about half as deep again, and the last minibrot a third.
    const auto morphs =
        static_cast<int>(std::clamp(std::round(std::log(0.75 * log2(zoom) / depth) / std::log(1.45)), 1.0, 6.0));
    request.route = route_from_figure(morphs, log2(zoom), seed);
    request.zoom.reset();
  }
  for (double goal = log2(zoom), deepest = 8 * std::max(goal, depth + 20); goal < deepest; goal *= 1.4) {
    if (request.zoom) request.zoom = floatexp_exp2(goal);
    if (std::optional<FoundRoute> found = find_route(request, control)) return std::move(found->waypoints);
    goal = std::max(goal, 10.0);
  }
  throw InputError({shot.file}, "no way on from there was found; try another --seed, or an earlier landmark");
}

}  // namespace mandelreel
