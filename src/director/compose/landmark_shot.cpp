#include "director/compose/landmark_shot.h"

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
  return in_song.value_or(waypoint_times(waypoints, 0, style.duration, style.mood));
}

/// The title of the way to each kind of `Landmark`, and last that of the way to an end that is none.
constexpr std::array<std::string_view, 8> leg_titles{"On to a closer view.",
                                                     "On to an embedded Julia set.",
                                                     "On to the last figure, doubled.",
                                                     "On to a small copy of the set.",
                                                     "On to a spiral.",
                                                     "On to the last figure, in a ring.",
                                                     "A pan.",
                                                     "On to the end."};

std::string title_for(const std::vector<Waypoint>& waypoints, std::size_t index) {
  const Landmark landmark = waypoints[index].landmark;
  const bool is_end = landmark == Landmark::none && index + 1 == waypoints.size();
  return std::string(is_end ? leg_titles.back() : leg_titles[static_cast<std::size_t>(landmark)]);
}

/// Tilts the camera of a flight. It skims with the horizon in view on long ways and in pans, and looks down on figures.
void choose_tilts(Shot& shot, const std::vector<DiveKeyframe>& keys, const Dive& dive) {
  constexpr double least_skimming_seconds = 3;
  const auto lasts = [&](std::size_t i) {
    return keys[i + 1].keyframe.time - keys[i].keyframe.time >= least_skimming_seconds;
  };
  shot.keyframes.front().tilt = looking_tilt;
  for (std::size_t i = 1; i < keys.size(); ++i) {
    const Landmark landmark = dive.waypoints[keys[i].waypoint].landmark;
    const bool is_level = landmark == Landmark::pan || keys[i].keyframe.travel == Travel::level;
    // A skimming camera would keep the last minibrot's shore in view, where samples are at their slowest.
    const bool leaves = keys[i].centres && !keys[i].settles && keys[i - 1].keyframe.landmark != Landmark::minibrot;
    const bool nears = keys[i].settles && !keys[i].centres;
    const bool skims = is_level || keys[i].cruises || (leaves && lasts(i)) || (nears && lasts(i - 1));
    shot.keyframes[i].tilt = skims                                             ? skimming_tilt
                             : leaves || nears || landmark == Landmark::spiral ? cruising_tilt
                                                                               : looking_tilt;
  }
}

/// Leans a flight's camera into its turns, at the keyframes between its stops.
void choose_banks(Shot& shot, const std::vector<DiveKeyframe>& keys) {
  constexpr double steepest = 12;   // Degrees.
  constexpr double brisk_turn = 8;  // Degrees a second.
  for (std::size_t i = 1; i + 1 < keys.size(); ++i) {
    if (!keys[i].centres || keys[i].settles) continue;
    const Keyframe& from = keys[i].keyframe;
    const Keyframe& to = keys[i + 1].keyframe;
    const double seconds = to.time - from.time;
    const double bank =
        std::round(steepest * std::tanh((to.view.rotation - from.view.rotation) / seconds / brisk_turn) *
                   std::min(1.0, seconds / 4));
    shot.keyframes[i].bank = bank + 0.0;
    shot.keyframes[i + 1].bank = std::round(bank / 2) + 0.0;
  }
}

/// Keeps the camera moving a little after the last landmark, until the film has faded out.
void drift_to_end(Shot& shot) {
  const double seconds = std::min(shot.duration() - shot.keyframes.back().time, 10.0);
  if (seconds < 1) return;
  shot.keyframes.back().ease = Ease::in;
  const Decimal zoom(shot.keyframes.back().view.zoom * std::exp2(-0.08 * seconds), 3);
  View& view = append_keyframe(shot, shot.duration(), zoom).view;
  view.rotation = to_places(view.rotation + 2 * seconds, 1);
}

/// A palette's name for each waypoint. It changes at each embedded Julia set, and otherwise at every second waypoint.
std::vector<std::string_view> palettes_for(const Dive& dive, std::uint64_t seed) {
  std::vector<std::string_view> left = words(repeating_palette_names);
  std::vector<std::string_view> palettes;
  Chance chance(seed, UINT64_MAX - 1);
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
void choose_palettes(Shot& shot, const std::vector<DiveKeyframe>& keys, const Dive& dive, std::uint64_t seed) {
  const std::vector<std::string_view> names = palettes_for(dive, seed);
  auto palette = palette_named(names.front());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (keys[i].settles) palette = palette_named(names[keys[i].waypoint]);
    shot.keyframes[i].colouring.colours = palette;
  }
}

/// Gives each waypoint a palette of its own, and a long way between two waypoints another. A palette is whole by the
/// time that the camera settles, and a change between light and dark figures comes as the camera leaves the last
/// figure, or as it slows after a long way.
void choose_figure_palettes(Shot& shot, const std::vector<DiveKeyframe>& keys, FigurePalettes& palettes) {
  using enum FigurePalettes::Tone;
  constexpr double long_leg = 8;  // Seconds.
  auto palette = shot.keyframes.front().colouring.colours = palettes.next(light);
  bool chosen = false;  // Whether the next waypoint has its palette already.
  for (std::size_t i = 1; i < keys.size(); ++i) {
    const auto seconds_to = [&](std::size_t key) { return keys[key].keyframe.time - keys[key - 1].keyframe.time; };
    const bool is_first = keys[i].waypoint == 0;
    // A pan or a pull back stays with one sight, and so keeps its colours.
    if (keys[i].centres && keys[i].settles && !is_first) {
      chosen = false;
    } else if (keys[i].has_launched) {
      palette = palettes.next(light);
      chosen = false;
    } else if (keys[i].settles) {
      if (!chosen && (!is_first || seconds_to(i) > long_leg))
        palette = palettes.next(seconds_to(i) < long_leg / 2 ? either : same);
      chosen = false;
    } else if (keys[i].centres && !is_first) {
      palette = palettes.next(seconds_to(i + 1) < 2 * long_leg ? either : light);
      chosen = seconds_to(i + 1) < long_leg;
    } else if (keys[i - 1].settles && i > 1 && seconds_to(i - 1) > long_leg && palettes.turns_dark()) {
      palette = palettes.next(dark);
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

void choose_colours(Shot& shot, const std::vector<DiveKeyframe>& keys, const Dive& dive, const DiveStyle& style,
                    FigurePalettes* palettes, const Control& control) {
  if (palettes != nullptr) choose_figure_palettes(shot, keys, *palettes);
  if (shot.keyframes.front().colouring.uses_ranks()) return;
  if (style.look == nullptr && (dive.place.palette || !dive.place.colouring.empty())) return;
  if (style.look == nullptr && !style.palette) choose_palettes(shot, keys, dive, style.colour_seed.value_or(dive.seed));
  // A look's file may give these, and the user's values then stay.
  const Colouring& given = shot.keyframes.front().colouring;
  if (given.cycle != Cycle{} || given.offset != 0) return;
  if (std::ranges::max(dive.waypoints, {}, &Waypoint::period).period <= longest_surveyed_period) {
    choose_offsets_and_paces(shot, keys, dive, control);
  } else {
    control.notify("this dive is too costly to survey now, so its landmarks get no colour offsets of their own");
  }
}

}  // namespace

bool is_leg_title(std::string_view line) {
  return line.starts_with("# ") && std::ranges::count(leg_titles, line.substr(2)) > 0;
}

CommentedShot landmark_shot(const Dive& dive, const DiveStyle& style, FigurePalettes* palettes,
                            const Control& control) {
  const std::vector<double> times = times_of(dive.waypoints, style);
  CommentedShot scene = opening_shot(dive.place, style);
  Shot& shot = scene.shot;
  scene.title = dive.title;
  shot.video.duration = to_digits(style.duration.value_or(times.back() + final_hold), 8);
  shot.keyframes.front().auto_stretch = dive.place.formula.capabilities().skew;

  const std::vector<DiveKeyframe> keys =
      dive_keyframes(shot.keyframes.front(), dive.waypoints, times, shot, style.mood);
  shot.keyframes.clear();
  for (const DiveKeyframe& key : keys) {
    if (key.centres) scene.keyframe_titles[shot.keyframes.size()] = title_for(dive.waypoints, key.waypoint);
    shot.keyframes.push_back(key.keyframe);
  }
  if (style.terrain) {
    choose_tilts(shot, keys, dive);
    choose_banks(shot, keys);
  }
  if (!dive.place.zoom.float_exp().is_zero()) end_at(dive.place, shot, keys);
  shot.settle_stretches();
  choose_colours(shot, keys, dive, style, palettes, control);
  if (style.music_fit != nullptr && dive.place.zoom.float_exp().is_zero()) drift_to_end(shot);
  return scene;
}

}  // namespace mandelreel
