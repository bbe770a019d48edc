#include "scene/model/timeline.h"

namespace mandelreel {
namespace {

/// The stretch at a view between two keyframes. `share` is the progress of the stretch's own change, from 0 to 1.
Stretch stretch_between(const Keyframe& from, const Keyframe& to, const View& view, double share) {
  const auto at_zoom = [&](const Keyframe& key) {
    return key.skew ? key.skew->at(std::min(view.zoom, key.view.zoom)) : key.view.stretch;
  };
  const Stretch a = at_zoom(from);
  const Stretch b = at_zoom(to);
  if (a == b) return a;
  if (from.skew && to.skew) {
    // Each keyframe's track holds on the way down to it, so the two are weighted by how near the camera is to each.
    const FloatExp apart = abs(to.view.centre - from.view.centre);
    if (apart.is_zero()) return from.view.zoom < to.view.zoom ? b : a;
    return between(a, b, (abs(view.centre - from.view.centre) / apart).narrow());
  }
  if (from.skew || to.skew || share <= 0 || share >= 1) return between(a, b, share);
  return {a.factor * std::pow(b.factor / a.factor, share),
          std::lerp((a.is_none() ? b : a).angle, (b.is_none() ? a : b).angle, share)};
}

}  // namespace

Timeline::Timeline(const Shot& shot) : shot_(shot) {
  const std::size_t count = std::max<std::size_t>(1, shot.keyframes.size() - 1);
  for (std::size_t i = 0; i < count; ++i)
    legs_.push_back({CameraPath(start_of(i).view, end_of(i).view, start_of(i).travel), {}});
  const bool periodic = shot.video.loop == Loop::wrap && shot.keyframes.front().time == 0 &&
                        shot.duration() == shot.keyframes.back().time;
  for (int track = 0; track < track_count; ++track) {
    std::vector<Change> changes;
    for (std::size_t i = 0; i < count; ++i) changes.push_back(change(i, static_cast<Track>(track)));
    for (std::size_t i = 0; i < count; ++i) {
      const Change* before = i > 0 || periodic ? &changes[(i + count - 1) % count] : nullptr;
      const Change* after = i + 1 < count || periodic ? &changes[(i + 1) % count] : nullptr;
      legs_[i].pacing.emplace_back(before, changes[i], after);
    }
  }
}

Change Timeline::change(std::size_t leg, Track track) const {
  const Keyframe& from = start_of(leg);
  const Keyframe& to = end_of(leg);
  const Colouring& a = from.colouring;
  const Colouring& b = to.colouring;
  const auto steady = [&](double x, double y = 0) {
    return Change{std::max(to.time - from.time, 1e-9), from.ease, {x, y, 0}, {x, y, 0}};
  };
  switch (track) {
    case camera: return {steady(0).seconds, from.ease, path(leg).velocity(false), path(leg).velocity(true)};
    case rotation: return steady(to.view.rotation - from.view.rotation);
    case stretching:
      return steady(std::log(to.view.stretch.factor / from.view.stretch.factor),
                    (to.view.stretch.angle - from.view.stretch.angle) / 45);
    case constant: return steady((to.constant - from.constant).narrow().re, (to.constant - from.constant).narrow().im);
    case fade: return steady(a.same_material(b) ? 0 : 1);
    case offset: return steady(b.offset - a.offset);
    case outline: return steady(b.outline - a.outline);
    case relief: return steady(b.relief - a.relief);
    case gloss: return steady(b.gloss - a.gloss);
    case glow: return steady(b.glow - a.glow);
    case brightness: return steady(b.brightness - a.brightness);
    case parameters: {
      Complex sum;
      for (std::size_t i = 0; i < from.parameters.size(); ++i)
        sum = sum + (to.parameters[i] - from.parameters[i]).narrow() * turn(50.0 * static_cast<double>(i));
      return steady(sum.re, sum.im);
    }
    case iterations:
      return steady(from.iterations && to.iterations
                        ? std::log2(static_cast<double>(*to.iterations) / static_cast<double>(*from.iterations))
                    : from.iterations == to.iterations ? 0
                                                       : 1);
    case pointer: {
      // The pointer's motion is measured in view heights, so that it counts at any depth.
      const ComplexExp moved = from.pointer || to.pointer
                                   ? to.pointer.value_or(to.view.centre) - from.pointer.value_or(from.view.centre)
                                   : ComplexExp();
      const Complex shown = (moved / std::max(from.view.height(), abs(moved) * 1e-6)).narrow();
      return steady(shown.re, shown.im);
    }
    case shifting: return steady(to.shift.re - from.shift.re, to.shift.im - from.shift.im);
    case bank: return steady(to.bank - from.bank);
    case tilt: return steady(to.tilt - from.tilt);
    case height: return steady(b.terrain.height - a.terrain.height);
    case shadows: return steady(b.terrain.shadows - a.terrain.shadows);
    case fog: return steady(b.terrain.fog - a.terrain.fog);
    case profile: return steady(a.terrain.profile == b.terrain.profile ? 0 : 1);
    default: return steady(b.light - a.light);
  }
}

Moment Timeline::moment(double time, std::size_t leg, const std::array<double, track_count>& progress) const {
  const Keyframe& from = start_of(leg);
  const Keyframe& to = end_of(leg);
  const Colouring& a = from.colouring;
  const Colouring& b = to.colouring;
  View view = path(leg).at(progress[camera]);
  view.rotation = std::lerp(from.view.rotation, to.view.rotation, progress[rotation]);
  view.stretch = stretch_between(from, to, view, progress[stretching]);
  Formula formula = shot_.formula({});
  if (formula.is_julia())
    formula.constant =
        progress[constant] >= 1 ? to.constant : from.constant + (to.constant - from.constant) * progress[constant];
  for (std::size_t i = 0; i < from.parameters.size(); ++i)
    std::get<Written>(formula.rule).parameters[i] =
        progress[parameters] >= 1 ? to.parameters[i]
                                  : from.parameters[i] + (to.parameters[i] - from.parameters[i]) * progress[parameters];
  Terrain terrain{std::lerp(a.terrain.height, b.terrain.height, progress[height]),
                  std::lerp(a.terrain.shadows, b.terrain.shadows, progress[shadows]),
                  std::lerp(a.terrain.fog, b.terrain.fog, progress[fog])};
  std::ranges::transform(a.terrain.profile, b.terrain.profile, terrain.profile.begin(),
                         [&](double x, double y) { return std::lerp(x, y, progress[profile]); });
  return {time,
          leg,
          progress[camera],
          view,
          formula,
          &a,
          &b,
          progress[fade],
          std::lerp(a.offset, b.offset, progress[offset]),
          std::lerp(a.outline, b.outline, progress[outline]),
          std::lerp(a.relief, b.relief, progress[relief]),
          std::lerp(a.light, b.light, progress[light]),
          std::lerp(a.gloss, b.gloss, progress[gloss]),
          std::lerp(a.glow, b.glow, progress[glow]),
          std::lerp(a.brightness, b.brightness, progress[brightness]),
          1,
          std::lerp(from.tilt, to.tilt, progress[tilt]),
          terrain,
          progress[iterations],
          progress[pointer],
          from.shift + (to.shift - from.shift) * progress[shifting],
          std::lerp(from.bank, to.bank, progress[bank])};
}

Moment Timeline::shifted(Moment moment) const {
  if (moment.shift != Complex{})
    moment.view.centre = moment.view.centre + shot_.shift_in_plane(moment.view, moment.shift * -1);
  return moment;
}

Moment Timeline::driven(Moment moment) const {
  const Music& music = shot_.music;
  if (music.drives.empty()) return moment;
  const auto gain = [&](DriveTarget key) { return music.gain(key, moment.time, 1 / shot_.video.fps.value()); };
  const auto add = [&](double& value, DriveTarget key, double most) {
    value = std::clamp(value + gain(key), 0.0, most);
  };
  add(moment.brightness, DriveTarget::brightness, max_brightness);
  add(moment.glow, DriveTarget::glow, 1);
  add(moment.gloss, DriveTarget::gloss, 1);
  add(moment.outline, DriveTarget::outline, 1);
  add(moment.relief, DriveTarget::relief, 1);
  add(moment.tilt, DriveTarget::tilt, max_tilt);
  add(moment.terrain.height, DriveTarget::height, max_height);
  add(moment.terrain.shadows, DriveTarget::shadows, 1);
  add(moment.terrain.fog, DriveTarget::fog, 1);
  auto* written = std::get_if<Written>(&moment.formula.rule);
  const std::span<Point> values = written != nullptr ? written->parameters : std::span<Point>();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto of_part = [&](std::size_t part) {
      return music.gain(DriveTarget::parameter, moment.time, 1 / shot_.video.fps.value(), 2 * i + part);
    };
    values[i] = values[i] + ComplexExp(Complex{of_part(0), of_part(1)});
  }
  moment.light += gain(DriveTarget::light);
  moment.offset += gain(DriveTarget::offset) + music.gone(DriveTarget::flow, moment.time);
  moment.view.rotation += music.gone(DriveTarget::spin, moment.time);
  if (music.moves(DriveTarget::zoom)) moment.view.zoom = moment.view.zoom * floatexp_exp2(gain(DriveTarget::zoom));
  const auto growth = [&](DriveTarget key, double from, double to) {
    return music.moves(key) ? std::max(1e-3, 1 + gain(key) / (from * std::pow(to / from, moment.fade))) : 1;
  };
  moment.rate_scale = growth(DriveTarget::pace, moment.from->pace, moment.to->pace) /
                      growth(DriveTarget::cycle, moment.from->cycle.length, moment.to->cycle.length);
  return moment;
}

Moment Timeline::at(double time) const {
  const auto& keys = shot_.keyframes;
  const auto after = static_cast<std::size_t>(std::ranges::upper_bound(keys, time, {}, &Keyframe::time) - keys.begin());
  const std::size_t leg = std::min(std::max<std::size_t>(after, 1) - 1, legs_.size() - 1);
  std::array<double, track_count> progress{};
  for (std::size_t i = 0; i < progress.size(); ++i) progress[i] = legs_[leg].pacing[i].progress(time - keys[leg].time);
  const double from = start_of(leg).time;
  const double to = end_of(leg).time;
  if (const Music& music = shot_.music; music.moves(DriveTarget::speed) && time > from && time < to) {
    const double seconds =
        (to - from) * (music.clock(time) - music.clock(from)) / (music.clock(to) - music.clock(from));
    for (const Track track : {camera, rotation, stretching})
      progress[track] = legs_[leg].pacing[track].progress(seconds);
  }
  return shifted(driven(moment(time, leg, progress)));
}

Point Timeline::pointer_at(const Moment& moment) const {
  const Point centre = moment.shift == Complex{} ? moment.view.centre
                                                 : moment.view.centre + shot_.shift_in_plane(moment.view, moment.shift);
  const Point& from = start_of(moment.leg).pointer ? *start_of(moment.leg).pointer : centre;
  const Point& to = end_of(moment.leg).pointer ? *end_of(moment.leg).pointer : centre;
  return moment.pointer_progress >= 1 ? to : from + (to - from) * moment.pointer_progress;
}

std::uint64_t Timeline::limit_at(const Moment& moment, std::uint64_t otherwise) const {
  const std::uint64_t from = start_of(moment.leg).iterations.value_or(otherwise);
  const std::uint64_t to = end_of(moment.leg).iterations.value_or(otherwise);
  if (from == to) return from;
  const auto first = static_cast<double>(from);
  return static_cast<std::uint64_t>(
      std::llround(first * std::pow(static_cast<double>(to) / first, moment.limit_progress)));
}

Moment Timeline::along(std::size_t leg, double progress) const {
  std::array<double, track_count> same{};
  same.fill(progress);
  return shifted(driven(moment(std::lerp(start_of(leg).time, end_of(leg).time, progress), leg, same)));
}

}  // namespace mandelreel
