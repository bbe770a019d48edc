#include "director/compose/dive.h"

#include <fmt/format.h>

#include <utility>

#include "base/digest.h"
#include "director/common/rounding.h"
#include "director/compose/figure_palettes.h"
#include "director/compose/landmark_shot.h"
#include "director/compose/straight_shot.h"
#include "director/compose/written_route.h"
#include "director/dive/critical_start.h"
#include "director/dive/edge_dive.h"
#include "director/dive/written_set.h"
#include "director/route/distinct_landmarks.h"
#include "director/route/passed_landmarks.h"
#include "director/route/route_search.h"
#include "director/timing/dive_keyframes.h"
#include "director/timing/song_schedule.h"
#include "scene/format/location_shot.h"

namespace mandelreel {
namespace {

/// A route is worked out for an analytic formula that starts at a critical point, on a plane that is not stretched.
bool has_landmarks(const Location& place) { return place.formula.capabilities().routes && place.stretch.is_none(); }

View view_at(const Location& place) { return {place.centre, place.zoom.float_exp(), place.rotation}; }

/// The landmarks on the way to a place, and then the place.
std::vector<Waypoint> waypoints_to(const Location& place, Landmark ends_on, const DiveStyle& style, Cancel cancel) {
  const CriticalFormula formula(place.formula);
  std::vector<Waypoint> waypoints =
      distinct_landmarks(passed_landmarks(view_at(place), formula, cancel), formula, cancel);
  waypoints.push_back(waypoint_for(view_at(place), place.flip, ends_on, style));
  return waypoints;
}

std::string route_title(const Route& route, std::uint64_t seed) {
  return fmt::format("A dive found with seed {}, along the route {}.", seed, route_text(route));
}

/// Composes a route. With a song it is the one of a few whose landmarks suit the song's sections best.
std::optional<FoundRoute> route_for(RouteRequest request, const DiveStyle& style, const Control& control) {
  constexpr std::uint64_t variants = 4;
  std::optional<FoundRoute> best = find_route(request, control);
  // Searches from a given point, or in other powers, are too slow to repeat.
  if (!best || style.music_fit == nullptr || !style.duration || request.walk.from || request.walk.formula.power != 2)
    return best;
  const auto misfit = [&](const FoundRoute& each) {
    return misfit_to_song(each.waypoints, style.music_fit->music, *style.duration);
  };
  double least = misfit(*best);
  while (++request.variant < variants) {
    std::optional<FoundRoute> other = find_route(request, control);
    if (const double own = other ? misfit(*other) : HUGE_VAL; own < least) std::tie(best, least) = std::tie(other, own);
  }
  // A pan cannot speed up, so one may be in the way of a drop.
  FoundRoute direct = *best;
  std::erase_if(direct.route, [](const RouteMove& move) { return move.kind == MoveKind::pan; });
  for (auto end = direct.waypoints.begin();
       (end = std::ranges::find(direct.waypoints, Landmark::pan, &Waypoint::landmark)) != direct.waypoints.end();)
    direct.waypoints.erase(end - 1, end + 1);
  constexpr double worth_of_pans = 10;
  return misfit(direct) + worth_of_pans < least ? direct : *best;
}

/// Makes a straight dive stop at the landmarks that it passes, if there are any.
Dive with_passed_landmarks(Dive dive, const DiveStyle& style, Cancel cancel) {
  if (has_landmarks(dive.place)) dive.waypoints = waypoints_to(dive.place, dive.ends_on, style, cancel);
  if (dive.waypoints.size() < 2) dive.waypoints.clear();
  return dive;
}

double aspect_of(const DiveStyle& style) {
  return style.size ? 1.0 * style.size->width / style.size->height : 16.0 / 9;
}

Formula prepared(const Formula& formula, const FloatExp& zoom, const DiveStyle& style, const Control& control) {
  return prepared_for_dive(formula, zoom.is_zero() ? FloatExp(1e100) : zoom, aspect_of(style), control);
}

/// See `find_edge_dive`.
Dive edge_dive(const DiveRequest& request, const std::optional<View>& from, std::uint64_t least_limit,
               const Control& control) {
  const View end = find_edge_dive(request, from, least_limit, control);
  return {fmt::format("A dive along the edge of the set, found with seed {}.", request.seed),
          {end.centre, Decimal(end.zoom, 3), 0, false, request.formula, least_limit},
          {},
          request.seed};
}

/// A dive in a written formula that is `prepared`, through the view `from` if there is one.
Dive written_dive(const DiveRequest& request, const std::optional<View>& from, const DiveStyle& style,
                  const Control& control) {
  if (const std::optional<Formula> searched = with_routes(request.formula)) {
    RouteRequest asked{{}, request.seed, request.zoom, walk_options(*searched, style)};
    asked.walk.from = from;
    asked.may_end_on_figure = style.any_ending;
    if (const std::optional<FoundRoute> found = find_written_route(asked, control))
      return {route_title(found->route, request.seed), {.formula = request.formula}, found->waypoints, request.seed};
    control.notify("no small copy was found at that depth, so the dive follows the edge; another --seed may find one");
  }
  return edge_dive(request, from, 0, control);
}

/// The view about `request.near`, if that is given.
std::optional<View> view_typed(const DiveRequest& request) {
  if (!request.near) return std::nullopt;
  const FloatExp zoom = FloatExp(0.25) / typed_radius(*request.near);
  return View{*request.near, request.zoom.is_zero() ? zoom : std::min(zoom, request.zoom * 0.1)};
}

/// Colours the keyframes that show the last view as the place's own program did.
void end_in_saved_colours(Shot& shot, const Location& place) {
  for (Keyframe& key : shot.keyframes) {
    if (key.exact_zoom == shot.keyframes.back().exact_zoom) take_written_colours(key.colouring, place);
  }
}

/// A saved place as the start of a longer dive, which its limit and its rules of colouring would not suit.
Location as_start(Location place, const Notify& notify) {
  if (place.written_colours)
    notify("the location's palette is spread automatically, since its own rules suit only its view");
  place.written_colours.reset();
  place.has_exact_limit = false;
  return place;
}

/// Whether a view is a place in the set. A wider one says nothing of where to go.
bool is_close_view(const Location& place) {
  constexpr double widest_close_zoom = 6;
  return widest_close_zoom < place.zoom.narrow();
}

/// A dive that was found from a saved place, with that place's colours and shape.
Dive in_manner_of(const Location& place, Dive found) {
  std::tie(found.place.palette, found.place.interior) = std::tie(place.palette, place.interior);
  if (found.waypoints.empty() && !found.unskews)
    std::tie(found.place.flip, found.place.stretch) = std::tie(place.flip, place.stretch);
  return found;
}

/// A dive on from a place in a built-in formula, where no route can start. It ends on a minibrot if there is room.
Dive dive_without_route(const Location& place, DiveRequest request, const DiveStyle& style, const Control& control) {
  request.formula = place.formula;
  const double depth = log2(place.zoom.float_exp());
  // The search for a minibrot starts no deeper than this share of its goal's doublings.
  constexpr double deepest_start = 0.4;
  if (place.formula.is_julia() || depth > deepest_start * log2(request.zoom))
    return in_manner_of(place, edge_dive(request, view_at(place), place.iterations, control));
  const std::int64_t places = std::llround(depth / std::log2(10.0) + 0.2);
  if (is_close_view(place)) request.near = Point{place.centre.re.rounded(places), place.centre.im.rounded(places)};
  return in_manner_of(place, found_dive(request, style, control));
}

}  // namespace

WalkOptions walk_options(const Formula& formula, const DiveStyle& style) {
  const Size size = style.size.value_or(Size{16, 9});
  return {CriticalFormula(formula), static_cast<double>(std::max(size.width, size.height)) / size.short_side()};
}

Waypoint waypoint_for(const View& view, bool flip, Landmark landmark, const DiveStyle& style) {
  const double upright = style.size && style.size->height > style.size->width ? 90 : 0;
  return {.landmark = landmark,
          .centre = view.centre,
          .height = view.height(),
          .direction = (flip ? 1 : -1) * (view.rotation - upright),
          .stretch = view.stretch};
}

FloatExp depth_for(const DiveStyle& style, const Formula& formula) {
  const double seconds = style.duration.value();
  if (!style.speed) return MusicFit::depth_for(seconds, formula, style.mood);
  const double exponent = *style.speed * (seconds - std::min(final_hold, seconds / 8)) / std::log2(10.0);
  if (exponent < least_dive_exponent || exponent > most_dive_exponent)
    throw InputError(
        {"--speed"},
        fmt::format(
            "in {} this reaches 1e{:.1f}, and dives are found from 1e{} to 1e{}; change the speed or the length",
            describe_duration(seconds), exponent, least_dive_exponent, most_dive_exponent));
  return floatexp_exp2(exponent * std::log2(10.0));
}

Dive saved_dive(const Location& place, const DiveStyle& style, Cancel cancel) {
  return with_passed_landmarks(
      {"A dive to a saved location.", place, {}, Digest().add(point_text(place.centre)).value()}, style, cancel);
}

Dive route_dive(const Route& route, const std::optional<Location>& from, const DiveRequest& request,
                const DiveStyle& style, const Control& control) {
  Dive dive{"", from ? as_start(*from, control.notify) : Location{.formula = request.formula}, {}, request.seed};
  const bool is_written = dive.place.formula.as<Written>() != nullptr;
  const bool has_only_depth = route.empty() && !request.zoom.is_zero();
  const bool is_close = from && (!is_written || from->has_exact_limit || is_close_view(*from));
  dive.place.formula = is_close ? framed_whole(dive.place.formula, aspect_of(style), control.cancel)
                                : prepared(dive.place.formula, request.zoom, style, control);
  if (is_close && !request.zoom.is_zero() && request.zoom < from->zoom.float_exp() * 4.0)
    throw InputError({"--dive"}, "there is no room for a dive between that place and this zoom; ask for a deeper one");
  const std::optional<View> within = is_close ? std::optional(view_at(*from)) : view_typed(request);
  if (is_written && has_only_depth)
    return in_manner_of(dive.place,
                        written_dive({request.zoom, request.seed, {}, dive.place.formula}, within, style, control));
  if (from && has_only_depth) {
    if (dive.place.formula.capabilities().routes && !std::exchange(dive.place.stretch, {}).is_none())
      control.notify("the location's stretch is left out, since the landmarks beyond it have none");
    if (!has_landmarks(dive.place) || !is_close_view(*from))
      return dive_without_route(dive.place, request, style, control);
  }
  const Location start = dive.place;
  const std::optional<Formula> searched = with_routes(dive.place.formula);
  if (!searched || !dive.place.stretch.is_none())
    throw InputError({from ? "--from" : "--route"},
                     "routes are in the Mandelbrot set and its powers, and in analytic formulas that start at a "
                     "critical point, with no stretch; for another formula give --dive alone");
  RouteRequest asked{route, request.seed, request.zoom.is_zero() ? std::nullopt : std::optional(request.zoom),
                     walk_options(*searched, style)};
  if (request.near) asked.walk.from = View{*request.near, FloatExp(1) / typed_radius(*request.near)};
  if (is_written) {
    asked.walk.from = within;
    dive.place.zoom = Decimal();
  } else if (from) {
    asked.walk.from = view_at(*from);
    asked.starts_at_a_place = true;
    dive.waypoints = waypoints_to(*from, Landmark::none, style, control.cancel);
    // The saved view is a landmark of the longer dive, and no longer its end.
    dive.place.zoom = Decimal();
  }
  const std::optional<FoundRoute> found = is_written ? find_written_route(asked, control) : find_route(asked, control);
  if (!found && from && has_only_depth) return dive_without_route(start, request, style, control);
  if (!found)
    throw InputError({"--dive"}, "there is no room for a route between that place and this zoom; ask for a deeper one");
  dive.title = route_title(found->route, request.seed);
  dive.waypoints.insert(dive.waypoints.end(), found->waypoints.begin(), found->waypoints.end());
  return dive;
}

Dive found_dive(const DiveRequest& request, const DiveStyle& style, const Control& control) {
  check_dive_depth(request.zoom);
  if (request.formula.is_julia() && request.formula.as<Written>() == nullptr)
    throw InputError(
        {"--set"},
        "a Julia set has no small copies to dive to; write its step, as in --formula 'z^2 + c', to follow its edge");
  if (request.formula.as<Written>() != nullptr) {
    const Formula formula = prepared(request.formula, request.zoom, style, control);
    return written_dive({request.zoom, request.seed, {}, formula}, view_typed(request), style, control);
  }
  if (request.formula.capabilities().routes) {
    RouteRequest asked{{}, request.seed, request.zoom, walk_options(request.formula, style)};
    asked.may_end_on_figure = style.any_ending;
    if (request.near) asked.walk.from = view_near(request, control.cancel);
    if (const std::optional<FoundRoute> found = route_for(asked, style, control))
      return {route_title(found->route, request.seed), {.formula = request.formula}, found->waypoints, request.seed};
  }
  const bool unskews = request.formula.capabilities().skew;
  const std::vector<Framing> minibrots =
      unskews ? find_dive_past_minibrots(request, control) : std::vector{find_dive(request, control)};
  const auto& [view, flip, period] = minibrots.back();
  Dive dive{.title = fmt::format("A dive to a small copy of the set, found with seed {}.", request.seed),
            .place = {view.centre, Decimal(view.zoom, 3), view.rotation, flip, request.formula},
            .seed = request.seed,
            .ends_on = Landmark::minibrot,
            .unskews = unskews};
  // With a song there are too few landmarks for its sections, which then change the colours of a straight dive.
  if (minibrots.size() == 1)
    return style.music_fit != nullptr ? dive : with_passed_landmarks(dive, style, control.cancel);
  for (const Framing& minibrot : minibrots) {
    dive.waypoints.push_back(waypoint_for(minibrot.view, flip, Landmark::minibrot, style));
    dive.waypoints.back().period = minibrot.period;
  }
  return dive;
}

CommentedShot shot_of_dive(const Dive& dive, const DiveStyle& style, const Control& control) {
  DiveStyle own = style;
  if (style.speed && !style.duration) {
    const double depth =
        dive.waypoints.empty() ? std::abs(log2(dive.place.zoom.float_exp())) : dive.waypoints.back().depth();
    const double travel = std::max(depth / *style.speed, 1.0);
    own.duration = to_places(travel + std::min(final_hold, travel / 7), 2);
  }
  std::optional<FigurePalettes> palettes;
  if (takes_spotlight(dive, style)) own.look = &look_named("spotlight");
  // A user who names this look gets its changing palettes too.
  if (own.look != nullptr && own.look->name == "spotlight")
    palettes.emplace(style.colour_seed.value_or(dive.seed), style.palette.get());
  FigurePalettes* const chooser = palettes ? &*palettes : nullptr;
  CommentedShot scene =
      dive.waypoints.empty() ? straight_shot(dive, own, chooser) : landmark_shot(dive, own, chooser, control);
  if (dive.place.written_colours && dive.place.written_colours->only_suit_saved_view && own.look == nullptr &&
      !style.palette && !style.colour_seed)
    end_in_saved_colours(scene.shot, dive.place);
  if (style.music_fit != nullptr) scene.shot.video.fade.out = style.music_fit->closing_fade(scene.shot.duration());
  return scene;
}

}  // namespace mandelreel
