#include "director/compose/landmark_shot.h"

#include <fmt/format.h>

#include "base/text.h"
#include "director/common/chance.h"
#include "director/common/rounding.h"
#include "director/compose/landmark_colours.h"
#include "director/compose/opening.h"
#include "director/timing/dive_keyframes.h"
#include "director/timing/song_schedule.h"

namespace mandelreel {
namespace {

/// With a nucleus whose period is longer than this many iterations, a survey takes minutes.
constexpr std::uint64_t longest_surveyed_period = 300'000;

std::vector<double> times_of(const std::vector<Waypoint>& waypoints, const DiveStyle& style) {
  const auto in_song = style.music_fit != nullptr && style.duration
                           ? times_in_song(waypoints, style.music_fit->music, *style.duration)
                           : std::nullopt;
  return in_song.value_or(waypoint_times(waypoints, 0, style.duration));
}

std::string title_for(Landmark landmark) {
  constexpr std::array<std::string_view, 4> descriptions{"the end", "an embedded Julia set", "the last figure, doubled",
                                                         "a small copy of the set"};
  return fmt::format("On to {}.", descriptions[static_cast<std::size_t>(landmark)]);
}

/// A palette's name for each waypoint. It changes at each embedded Julia set, and otherwise at every second waypoint.
std::vector<std::string_view> palettes_for(const Dive& dive) {
  std::vector<std::string_view> left = words("dusk ember ice aurora ocean orchid copper gold candy forest");
  std::vector<std::string_view> palettes;
  Chance chance(dive.seed, UINT64_MAX - 1);
  int since_change = 0;
  for (const Waypoint& waypoint : dive.waypoints) {
    if (!palettes.empty() && waypoint.landmark != Landmark::julia && ++since_change < 2) {
      palettes.push_back(palettes.back());
      continue;
    }
    // The last five palettes used are left out, so that none comes back soon.
    const auto chosen = left.begin() + static_cast<std::ptrdiff_t>(
                                           chance.below(left.size() - std::min<std::size_t>(palettes.size(), 5)));
    palettes.push_back(*chosen);
    std::rotate(chosen, chosen + 1, left.end());
    since_change = 0;
  }
  return palettes;
}

/// Gives each keyframe the palette of the last waypoint on which the camera has settled, or else of the first.
void choose_palettes(Shot& shot, const std::vector<DiveKeyframe>& keys, const Dive& dive) {
  const std::vector<std::string_view> names = palettes_for(dive);
  auto palette = palette_named(names.front());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (keys[i].settles) palette = palette_named(names[keys[i].waypoint]);
    shot.keyframes[i].colouring.colours = palette;
  }
}

/// Gives each waypoint a palette of its own, and a long way between two waypoints another. A palette is whole by the
/// time that the camera settles, and a change between light and dark figures comes as the camera leaves the last
/// figure.
void choose_figure_palettes(Shot& shot, const std::vector<DiveKeyframe>& keys, FigurePalettes& palettes) {
  using enum FigurePalettes::Tone;
  constexpr double long_leg = 8;  // Seconds.
  auto palette = shot.keyframes.front().colouring.colours = palettes.next(light);
  bool chosen = false;  // Whether the next waypoint has its palette already.
  for (std::size_t i = 1; i < keys.size(); ++i) {
    const auto seconds_to = [&](std::size_t key) { return keys[key].keyframe.time - keys[key - 1].keyframe.time; };
    const bool is_first = keys[i].waypoint == 0;
    if (keys[i].settles) {
      if (!chosen && (!is_first || seconds_to(i) > long_leg))
        palette = palettes.next(seconds_to(i) < long_leg / 2 ? either : same);
      chosen = false;
    } else if (keys[i].centres && !is_first) {
      palette = palettes.next(seconds_to(i + 1) < 2 * long_leg ? either : light);
      chosen = seconds_to(i + 1) < long_leg;
    }
    shot.keyframes[i].colouring.colours = palette;
  }
}

void choose_offsets_and_paces(Shot& shot, const std::vector<DiveKeyframe>& keys, const Dive& dive,
                              const Control& control) {
  Shot silent = shot;
  silent.music = {};
  const std::vector<LandmarkColours> colours = landmark_colours(silent, control);
  auto next = colours.begin();
  double offset = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    Colouring& colouring = shot.keyframes[i].colouring;
    const bool has_own = dive.waypoints[keys[i].waypoint].landmark != Landmark::none;
    if (has_own && keys[i].settles) offset = to_places(next->offset, 2);
    colouring.offset = offset;
    // A change of pace colours every frame afresh, so it is kept to the seconds around a landmark.
    if (has_own && keys[i].arrives) colouring.pace = to_digits((next++)->pace, 4);
  }
}

/// Ends the shot on the exact centre and zoom of a place.
void end_at(const Location& place, Shot& shot, const std::vector<DiveKeyframe>& keys) {
  for (std::size_t i = 1; i < keys.size(); ++i) {
    if (keys[i].waypoint == keys.back().waypoint) shot.keyframes[i].view.centre = place.centre;
  }
  shot.keyframes.back().exact_zoom = place.zoom;
  shot.keyframes.back().view.zoom = place.zoom.float_exp();
}

}  // namespace

CommentedShot landmark_shot(const Dive& dive, const DiveStyle& style, FigurePalettes* palettes,
                            const Control& control) {
  const std::vector<double> times = times_of(dive.waypoints, style);
  CommentedShot scene = opening_shot(dive.place, style);
  Shot& shot = scene.shot;
  scene.title = dive.title;
  shot.video.duration = to_digits(style.duration.value_or(times.back() + final_hold), 8);
  shot.keyframes.front().auto_stretch = dive.place.formula.capabilities().skew;

  const std::vector<DiveKeyframe> keys =
      dive_keyframes(shot.keyframes.front(), dive.waypoints, times, shot.video, style.music_fit != nullptr);
  shot.keyframes.clear();
  for (const DiveKeyframe& key : keys) {
    const bool travels = !key.arrives && !shot.keyframes.empty();
    if (key.centres) scene.keyframe_titles[shot.keyframes.size()] = title_for(dive.waypoints[key.waypoint].landmark);
    shot.keyframes.push_back(key.keyframe);
    if (style.terrain) shot.keyframes.back().tilt = travels ? cruising_tilt : looking_tilt;
  }
  if (!dive.place.zoom.float_exp().is_zero()) end_at(dive.place, shot, keys);
  shot.settle_stretches();

  if (palettes != nullptr) choose_figure_palettes(shot, keys, *palettes);
  if (shot.keyframes.front().colouring.uses_ranks()) return scene;
  if (style.look == nullptr && (dive.place.palette || !dive.place.colouring.empty())) return scene;
  if (style.look == nullptr) choose_palettes(shot, keys, dive);
  // A look's file may give these, and the user's values then stay.
  const Colouring& given = shot.keyframes.front().colouring;
  if (given.cycle != Cycle{} || given.offset != 0) return scene;
  if (std::ranges::max(dive.waypoints, {}, &Waypoint::period).period <= longest_surveyed_period) {
    choose_offsets_and_paces(shot, keys, dive, control);
  } else {
    control.notify("this dive is too costly to survey now, so its landmarks get no colour offsets of their own");
  }
  return scene;
}

}  // namespace mandelreel
