#include "scene/model/shot.h"

namespace mandelreel {

Formula Shot::formula(const Point& constant) const {
  Formula made = fractal.formula(constant);
  if (auto* power = std::get_if<Power>(&made.rule)) power->keyed_as_step = stretched;
  return made;
}

bool Shot::has_terrain() const {
  using enum DriveTarget;
  return std::ranges::any_of(keyframes,
                             [](const Keyframe& key) { return key.tilt > 0 || !key.colouring.terrain.is_none(); }) ||
         std::ranges::any_of(std::array{tilt, height, shadows, fog}, [&](DriveTarget key) { return music.moves(key); });
}

Channels Shot::channels() const {
  // Band limiting needs the distance estimate.
  Channels all = video.antialias || has_terrain() ? Channel::count | Channel::distance : Channel::count;
  for (const Keyframe& key : keyframes) all = all | key.colouring.channels();
  const auto driven = [&](DriveTarget key) { return music.moves(key) ? 1.0 : 0.0; };
  return all | shading_needs(driven(DriveTarget::outline), driven(DriveTarget::relief), driven(DriveTarget::gloss));
}

bool Shot::clears_dust() const {
  const auto automatic = [](const Keyframe& key) { return key.colouring.cycle.kind == Cycle::Kind::automatic; };
  if (!fractal.capabilities().escape_times) return false;
  return dust == DustChoice::clear ||
         (dust == DustChoice::automatic && video.antialias && std::ranges::all_of(keyframes, automatic));
}

Decimal Shot::exact_zoom(const FloatExp& zoom) const {
  const auto key = std::ranges::find(keyframes, zoom, [](const Keyframe& each) { return each.view.zoom; });
  return key != keyframes.end() ? key->exact_zoom : Decimal(zoom, 15);
}

}  // namespace mandelreel
