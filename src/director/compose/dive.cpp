#include "director/compose/dive.h"

#include <fmt/format.h>

#include "base/text.h"
#include "director/compose/landmark_shot.h"
#include "director/compose/opening.h"
#include "director/dive/written_dive.h"
#include "director/route/passed_landmarks.h"
#include "director/route/route_search.h"
#include "scene/format/formula_value.h"
#include "scene/format/portable_text.h"

namespace mandelreel {
namespace {

constexpr double dive_doublings_per_second = 1.5;
/// The last doublings go at half the speed, so that the destination can be taken in.
constexpr double landing_doublings = 4;
constexpr double end_hold = 2;             ///< Seconds for which the last view is held.
constexpr double longest_travel = 36'000;  ///< Seconds.

/// The steady middle of a dive: from the keyframe at which the camera is centred on its destination to the one at which
/// it starts to slow.
struct Cruise {
  TimeSpan time;
  double first_doublings;
  double last_doublings;
  double rotation;
};

/// Two keyframes on the camera's way for each change in the song, between which the colours change.
std::string section_keys(const Music& music, const Cruise& cruise, bool keeps_palette) {
  constexpr double lead = 0.2;
  constexpr double fade = 1;
  constexpr std::array palettes{"ember", "ice", "orchid", "aurora", "copper", "dusk"};
  const auto key = [&](double time) {
    const double share = (music.clock(time) - music.clock(cruise.time.from)) /
                         (music.clock(cruise.time.to) - music.clock(cruise.time.from));
    return fmt::format("  - {{time: {:.2f}, zoom: {}{}", time,
                       zoom_text(floatexp_exp2(std::lerp(cruise.first_doublings, cruise.last_doublings, share)), 4),
                       cruise.rotation != 0 ? fmt::format(", rotation: {:.2f}", cruise.rotation * share) : "");
  };
  std::string text;
  std::size_t count = 0;
  for (const SongSection& section : music.sections()) {
    const double change = section.time;
    if (change - lead < cruise.time.from + 0.1 || change + fade > cruise.time.to - 0.1) continue;
    const std::string colours = keeps_palette ? fmt::format("offset: {:.2f}", 0.4 * static_cast<double>(count + 1))
                                              : fmt::format("palette: {}", palettes[count % palettes.size()]);
    text += key(change - lead) + "}\n" + key(change + fade - lead) + ", " + colours + "}   # the song changes\n";
    ++count;
  }
  return text;
}

/// A route is worked out for z^power + c alone, on a plane that is not stretched.
bool has_landmarks(const Location& place) { return place.formula.capabilities().routes && place.stretch.is_none(); }

View view_at(const Location& place) { return {place.centre, place.zoom.float_exp(), place.rotation}; }

WalkOptions walk_options(const Formula& formula, const DiveStyle& style) {
  const Size size = style.size.value_or(Size{16, 9});
  return {formula.power(), static_cast<double>(std::max(size.width, size.height)) / size.short_side()};
}

/// A waypoint that keeps the view's own rotation.
Waypoint waypoint_for(const View& view, bool flip, Landmark landmark, const DiveStyle& style) {
  const double upright = style.size && style.size->height > style.size->width ? 90 : 0;
  return {.landmark = landmark,
          .centre = view.centre,
          .height = view.height(),
          .direction = (flip ? 1 : -1) * (view.rotation - upright),
          .stretch = view.stretch};
}

/// The landmarks on the way to a place, and then the place.
std::vector<Waypoint> waypoints_to(const Location& place, const DiveStyle& style, Cancel cancel) {
  std::vector<Waypoint> waypoints = passed_landmarks(view_at(place), place.formula.power(), cancel);
  waypoints.push_back(waypoint_for(view_at(place), place.flip, style.ends_on, style));
  return waypoints;
}

std::string route_title(const Route& route, std::uint64_t seed) {
  return fmt::format("A dive found with seed {}, along the route {}.", seed, route_text(route));
}

}  // namespace

std::string starter_scene(const Look* look, bool terrain) {
  const std::string colours =
      look != nullptr
          ? look_line(*look)
          : "  palette: dusk      # 'mandelreel palettes' lists the others; or [navy, white, \"#ff8000\"]\n";
  return R"(# A Mandelreel scene. Only 'keyframes' is required.
#   mandelreel preview scene.yaml     a contact sheet, in seconds
#   mandelreel render scene.yaml      the video
version: 1
video:
  size: 720p         # or 1920x1080, 360p, 1080p, 4k, square, vertical
  fps: 30
  quality: standard  # draft, standard, high, master
colouring:
)" + colours +
         terrain_lines(terrain) +
         R"(keyframes:
  - time: 0          # seconds
    centre: [-0.5, 0]
    zoom: 1          # the picture is 4 / zoom units high
)" + (terrain ? fmt::format("    tilt: {}         # degrees from straight down\n", cruising_tilt) : "") +
         R"(  - time: 20
    # Every digit is kept. A zoom of 1e10 needs about 13 of them.
    centre: [-0.743643887037158704752, 0.131825904205311970493]
    zoom: 1e10
    # rotation: 90   # degrees anticlockwise
    # palette: ice   # colours change between keyframes too
)";
}

std::string dive_scene(const Location& place, std::string_view title, const DiveStyle& style) {
  const auto& [duration, look, unskews, music_fit, size, ends_on, terrain, is_shot] = style;
  const auto tilt = [&](int degrees) { return style.terrain ? fmt::format("    tilt: {}\n", degrees) : ""; };
  const double doublings = std::abs(log2(place.zoom.float_exp()));
  const bool lands = log2(place.zoom.float_exp()) > 3 * landing_doublings;
  const double travel =
      std::clamp((doublings + (lands ? landing_doublings : 0)) / dive_doublings_per_second, 3.0, longest_travel);
  const double total = duration.value_or(std::ceil(travel) + end_hold);
  const double arrival = total - std::min(music_fit != nullptr ? end_hold / 4 : end_hold, total / 8);
  std::string text = scene_head(place, title, total, style);
  text +=
      fmt::format("keyframes:\n  - time: 0\n    centre: {}\n    zoom: {}\n", point_text(opening_centre(place.formula)),
                  place.formula.as<Written>() ? place.formula.as<Written>()->formula->home_zoom : 1);
  text += tilt(looking_tilt);
  // Only the sets of maps that are not analytic have a skew of their own.
  const bool skewed = place.formula.capabilities().skew;
  if (!skewed && !place.stretch.is_none()) text += fmt::format("    stretch: {}\n", stretch_text(place.stretch));
  if (unskews || (skewed && !place.stretch.is_none())) text += "    stretch: auto    # undoes the set's own skew\n";
  const std::string rotation = place.rotation != 0 ? fmt::format("    rotation: {}\n", place.rotation) : "";
  if (!unskews) text += rotation;
  const auto key = [&](double time) { return fmt::format("  - time: {:.8g}\n", std::round(time * 1e4) / 1e4); };
  if (lands) {
    // The camera centres on the place early, or it would stay off to one side the whole way down.
    const double length = doublings + landing_doublings;
    const Cruise cruise{{arrival * landing_doublings / length, arrival * (doublings - landing_doublings) / length},
                        landing_doublings,
                        doublings - landing_doublings,
                        unskews ? place.rotation : 0};
    text += key(cruise.time.from) + centre_lines(place.centre) +
            fmt::format("    zoom: {}\n", std::exp2(landing_doublings)) + tilt(cruising_tilt);
    if (music_fit != nullptr) text += section_keys(music_fit->music, cruise, look != nullptr || place.palette);
    text += key(cruise.time.to) +
            fmt::format("    zoom: {}\n", zoom_text(place.zoom.float_exp() * std::exp2(-landing_doublings), 3)) +
            (unskews ? rotation : "");
  }
  text += key(arrival) + (lands ? "" : centre_lines(place.centre) + (unskews ? rotation : ""));
  text += fmt::format("    zoom: {}\n", zoom_text(place.zoom)) + tilt(lands ? looking_tilt : cruising_tilt);
  if (ends_on != Landmark::none) text += fmt::format("    landmark: {}\n", landmark_name(ends_on));
  return place.stretch.is_none() || !skewed ? text
                                            : text + fmt::format("    stretch: {}\n", stretch_text(place.stretch));
}

std::string paced_dive_scene(const Location& place, std::string_view title, const DiveStyle& style,
                             const Control& control) {
  const std::vector<Waypoint> waypoints =
      has_landmarks(place) ? waypoints_to(place, style, control.cancel) : std::vector<Waypoint>();
  return waypoints.size() < 2 ? dive_scene(place, title, style)
                              : landmark_scene({std::string(title), place, waypoints}, style, control);
}

std::string route_scene(const Route& route, const std::optional<Location>& from, const DiveRequest& request,
                        const DiveStyle& style, const Control& control) {
  LandmarkFilm film{"", from.value_or(Location{.formula = request.formula}), {}, request.seed};
  if (!has_landmarks(film.place))
    throw InputError(
        {from ? "--from" : "--route"},
        "routes are in the Mandelbrot set and its powers, with no stretch; for another formula give --dive alone");
  RouteRequest asked{route, request.seed, request.zoom.is_zero() ? std::nullopt : std::optional(request.zoom),
                     walk_options(film.place.formula, style)};
  if (request.near) asked.walk.from = View{*request.near, FloatExp(1) / typed_radius(*request.near)};
  if (from) {
    asked.walk.from = view_at(*from);
    asked.starts_at_a_place = true;
    film.waypoints = waypoints_to(*from, style, control.cancel);
    // The saved view is a landmark of the longer dive, and no longer its end.
    film.place.zoom = Decimal();
  }
  const std::optional<FoundRoute> found = find_route(asked, control);
  if (!found)
    throw InputError({"--dive"}, "there is no room for a route between that place and this zoom; ask for a deeper one");
  film.title = route_title(found->route, request.seed);
  film.waypoints.insert(film.waypoints.end(), found->waypoints.begin(), found->waypoints.end());
  return landmark_scene(film, style, control);
}

std::string found_dive_scene(const DiveRequest& request, DiveStyle style, const Control& control) {
  check_dive_depth(request.zoom);
  if (request.formula.as<Written>() != nullptr) {
    const View end = find_written_dive(request, control);
    return dive_scene({end.centre, Decimal(end.zoom, 3), 0, false, request.formula},
                      fmt::format("A dive along the edge of the set, found with seed {}.", request.seed), style);
  }
  if (request.formula.capabilities().routes) {
    RouteRequest asked{{}, request.seed, request.zoom, walk_options(request.formula, style)};
    if (request.near) asked.walk.from = view_near(request, control.cancel);
    if (const std::optional<FoundRoute> found = find_route(asked, control))
      return landmark_scene(
          {route_title(found->route, request.seed), {.formula = request.formula}, found->waypoints, request.seed},
          style, control);
  }
  style.unskews = request.formula.capabilities().skew;
  style.ends_on = Landmark::minibrot;
  const std::vector<Framing> minibrots =
      style.unskews ? find_dive_past_minibrots(request, control) : std::vector{find_dive(request, control)};
  const auto& [view, flip, period] = minibrots.back();
  const Location place{view.centre, Decimal(view.zoom, 3), view.rotation, flip, request.formula};
  LandmarkFilm film{
      fmt::format("A dive to a small copy of the set, found with seed {}.", request.seed), place, {}, request.seed};
  // Too few landmarks for a song's sections, which then change the colours instead.
  if (minibrots.size() == 1 && style.music_fit != nullptr) return dive_scene(place, film.title, style);
  if (minibrots.size() == 1) return paced_dive_scene(place, film.title, style, control);
  for (const Framing& minibrot : minibrots) {
    film.waypoints.push_back(waypoint_for(minibrot.view, flip, Landmark::minibrot, style));
    film.waypoints.back().period = minibrot.period;
  }
  return landmark_scene(film, style, control);
}

}  // namespace mandelreel
