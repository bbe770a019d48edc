#include "scene/model/shot.h"

namespace mandelreel {

Keyframe Keyframe::followed_at(double later, const Decimal& zoom) const {
  Keyframe next = *this;
  next.time = later;
  next.exact_zoom = zoom;
  next.view.zoom = zoom.float_exp();
  next.ease = Ease::smooth;
  next.landmark = Landmark::none;
  next.travel = Travel::automatic;
  return next;
}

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

bool Shot::uses_ranks() const {
  return std::ranges::any_of(keyframes, [](const Keyframe& key) { return key.colouring.follows_view(); });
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

void Shot::delay(double seconds) {
  for (Keyframe& key : keyframes) key.time += seconds;
  for (Annotation& each : annotations) {
    each.from += seconds;
    each.to += seconds;
  }
}

ComplexExp Shot::shift_in_plane(const View& view, Complex shift) const {
  const auto [right, down] = screen_axes(view.rotation, video.flip);
  return view.height() * view.stretch.to_plane()(right * shift.re - down * shift.im);
}

// Keyframes in a row that share a centre share the skew track of the deepest.
void Shot::settle_stretches() {
  stretched = false;
  for (auto key = keyframes.begin(); key != keyframes.end();) {
    const auto end = std::find_if(key, keyframes.end(),
                                  [&](const Keyframe& other) { return other.view.centre != key->view.centre; });
    FloatExp deepest;
    for (auto each = key; each != end; ++each)
      deepest = std::max(deepest, each->auto_stretch ? each->view.zoom : FloatExp());
    const auto track =
        deepest.is_zero() ? nullptr : std::make_shared<const SkewTrack>(fractal.formula(), key->view.centre, deepest);
    for (; key != end; ++key) {
      if (key->auto_stretch) key->view.stretch = (key->skew = track)->at(key->view.zoom);
      stretched |= !key->view.stretch.is_none();
    }
  }
}

Decimal Shot::exact_zoom(const FloatExp& zoom) const {
  const auto key = std::ranges::find(keyframes, zoom, [](const Keyframe& each) { return each.view.zoom; });
  return key != keyframes.end() ? key->exact_zoom : Decimal(zoom, 15);
}

}  // namespace mandelreel
