#include "scene/model/film.h"

#include <utility>

namespace mandelreel {

Film Film::of(Shot shot) {
  shot.start = shot.dissolve = 0;
  Film film{shot.file, shot.document, shot.video, shot.music, {}};
  film.shots.push_back(std::move(shot));
  return film;
}

Shot Film::shot(std::size_t number) const {
  Shot made = shots[number];
  const Video own = std::exchange(made.video, video);
  if (of_counts && !lists_shots) made.dust = DustChoice::keep;
  if (!lists_shots) return made;
  made.video.flip = own.flip;
  made.video.duration = own.duration;
  made.video.loop = Loop::none;
  made.video.fade = {};
  made.video.captions = nullptr;
  return made;
}

std::size_t Film::shot_at(double time) const {
  // A frame that falls on a cut shows the later shot, however its time was rounded.
  constexpr double slack = 1e-7;
  const auto begun = std::ranges::upper_bound(shots, time + slack, {}, &Shot::start) - shots.begin();
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(begun - 1, 0));
}

std::size_t Film::main_shot_at(double time) const {
  const std::size_t number = shot_at(time);
  const Shot& latest = shots[number];
  return latest.dissolve > 0 && time < latest.start + latest.dissolve / 2 ? number - 1 : number;
}

double Film::gain_of_frame(std::int64_t frame) const {
  return video.fade.gain(static_cast<double>(frame) / video.fps.value(),
                         static_cast<double>(frame_count() - 1) / video.fps.value());
}

std::vector<Keyframe> Film::all_keyframes() const {
  std::vector<Keyframe> all;
  for (const Shot& each : shots) {
    for (const Keyframe& key : each.keyframes) all.emplace_back(key).time += each.start;
  }
  return all;
}

std::vector<Keyframe> Film::landmarks() const {
  std::vector<Keyframe> marked;
  for (const Shot& each : shots) {
    for (const Keyframe& key : each.keyframes) {
      if (key.landmark != Landmark::none && key.time >= 0 && key.time <= each.duration() &&
          key.time + each.start <= duration())
        marked.emplace_back(key).time += each.start;
    }
  }
  std::ranges::stable_sort(marked, {}, &Keyframe::time);
  return marked;
}

Channels Film::channels() const {
  Channels all = Channel::count;
  for (const Shot& each : shots) all = all | each.channels();
  return all;
}

}  // namespace mandelreel
