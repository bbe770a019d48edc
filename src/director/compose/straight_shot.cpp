#include "director/compose/straight_shot.h"

#include "director/common/rounding.h"
#include "director/compose/opening.h"

namespace mandelreel {
namespace {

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
  double rotation;  ///< The degrees by which the picture turns on the way.
};

/// Adds two keyframes on the camera's way for each change in the song, between which the colours change.
void add_section_keyframes(CommentedShot& scene, const Cruise& cruise, bool keeps_palette,
                           FigurePalettes* figure_palettes) {
  constexpr double lead = 0.2;
  constexpr double fade = 1;
  constexpr std::array palettes{"ember", "ice", "orchid", "aurora", "copper", "dusk"};
  const Music& music = scene.shot.music;
  const auto add = [&](double time) -> Keyframe& {
    const double share = (music.clock(time) - music.clock(cruise.time.from)) /
                         (music.clock(cruise.time.to) - music.clock(cruise.time.from));
    Keyframe& key =
        append_keyframe(scene.shot, to_places(time, 2),
                        Decimal(floatexp_exp2(std::lerp(cruise.first_doublings, cruise.last_doublings, share)), 4));
    if (cruise.rotation != 0) key.view.rotation = to_places(cruise.rotation * share, 2);
    return key;
  };
  std::size_t count = 0;
  for (const SongSection& section : music.sections()) {
    const double change = section.time;
    if (change - lead < cruise.time.from + 0.1 || change + fade > cruise.time.to - 0.1) continue;
    scene.keyframe_titles[scene.shot.keyframes.size()] = "The song changes.";
    add(change - lead);
    Colouring& colouring = add(change + fade - lead).colouring;
    if (figure_palettes != nullptr) {
      colouring.colours = figure_palettes->next(FigurePalettes::Tone::either);
    } else if (!keeps_palette) {
      colouring.colours = palette_named(palettes[count % palettes.size()]);
    } else if (cycles_with_offset(colouring)) {
      colouring.offset = to_places(0.4 * static_cast<double>(count + 1), 2);
    }
    ++count;
  }
}

}  // namespace

CommentedShot straight_shot(const Dive& dive, const DiveStyle& style, FigurePalettes* palettes) {
  const Location& place = dive.place;
  const double doublings = std::abs(log2(place.zoom.float_exp()));
  const bool lands = log2(place.zoom.float_exp()) > 3 * landing_doublings;
  const double travel =
      std::clamp((doublings + (lands ? landing_doublings : 0)) / mean_speed_of(style.mood), 3.0, longest_travel);
  const double total = style.duration.value_or(std::ceil(travel) + end_hold);
  const double arrival = total - std::min(style.music_fit != nullptr ? end_hold / 4 : end_hold, total / 8);

  CommentedShot scene = opening_shot(place, style);
  Shot& shot = scene.shot;
  scene.title = dive.title;
  shot.video.duration = to_digits(total, 8);
  const auto tilt = [&](int degrees) { return style.terrain ? degrees : 0; };
  const auto add = [&](double time, const Decimal& zoom, int degrees) -> Keyframe& {
    Keyframe& key = append_keyframe(shot, to_digits(std::round(time * 1e4) / 1e4, 8), zoom);
    key.view.centre = place.centre;
    key.tilt = tilt(degrees);
    return key;
  };
  Keyframe& first = shot.keyframes.front();
  first.tilt = tilt(looking_tilt);
  if (palettes != nullptr) first.colouring.colours = palettes->next(FigurePalettes::Tone::light);
  // Only the sets of maps that are not analytic have a skew of their own, which grows on the way down.
  first.auto_stretch = dive.unskews || (place.formula.capabilities().skew && !place.stretch.is_none());
  first.view.stretch = place.stretch;
  first.view.rotation = dive.unskews ? 0 : place.rotation;
  if (lands) {
    // The camera centres on the place early, or it would stay off to one side the whole way down.
    const double length = doublings + landing_doublings;
    const Cruise cruise{{arrival * landing_doublings / length, arrival * (doublings - landing_doublings) / length},
                        landing_doublings,
                        doublings - landing_doublings,
                        dive.unskews ? place.rotation : 0};
    add(cruise.time.from, Decimal(floatexp_exp2(landing_doublings), 3), cruising_tilt);
    if (style.music_fit != nullptr)
      add_section_keyframes(scene, cruise, style.look != nullptr || place.palette || style.palette, palettes);
    add(cruise.time.to, Decimal(place.zoom.float_exp() * std::exp2(-landing_doublings), 3), cruising_tilt)
        .view.rotation = place.rotation;
    if (palettes != nullptr && style.music_fit == nullptr)
      shot.keyframes.back().colouring.colours = palettes->next(FigurePalettes::Tone::same);
  }
  Keyframe& last = add(arrival, place.zoom, lands ? looking_tilt : cruising_tilt);
  last.view.rotation = place.rotation;
  last.landmark = dive.ends_on;
  if (!place.stretch.is_none()) last.auto_stretch = false;
  shot.settle_stretches();
  return scene;
}

}  // namespace mandelreel
