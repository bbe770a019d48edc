#include "scene/model/scene.h"

#include <utility>

namespace mandelreel {

Scene Scene::shot(std::size_t number) const {
  if (shots.empty()) return *this;
  Scene made = *shots[number].scene;
  const Video own = std::exchange(made.video, video);
  made.video.flip = own.flip;
  made.video.duration = own.duration;
  made.video.loop = Loop::none;
  made.video.fade = {};
  made.video.captions = nullptr;
  return made;
}

std::size_t Scene::shot_at(double time) const {
  // A frame that falls on a cut shows the later shot, however its time was rounded.
  constexpr double slack = 1e-7;
  const auto begun = std::ranges::upper_bound(shots, time + slack, {}, &Shot::from) - shots.begin();
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(begun - 1, 0));
}

std::size_t Scene::main_shot_at(double time) const {
  const std::size_t latest = shot_at(time);
  return latest > 0 && shots[latest].dissolve > 0 && time < shots[latest].from + shots[latest].dissolve / 2 ? latest - 1
                                                                                                            : latest;
}

std::vector<Keyframe> Scene::all_keyframes() const {
  std::vector<Keyframe> all = keyframes;
  for (const Shot& each : shots) {
    for (const Keyframe& key : each.scene->keyframes) all.emplace_back(key).time += each.from;
  }
  return all;
}

std::vector<Keyframe> Scene::landmarks() const {  // NOLINT(misc-no-recursion): a shot has no shots.
  std::vector<Keyframe> marked;
  std::ranges::copy_if(keyframes, std::back_inserter(marked),
                       [](const Keyframe& key) { return key.landmark != Landmark::none; });
  for (const Shot& each : shots) {
    for (const Keyframe& key : each.scene->landmarks()) marked.emplace_back(key).time += each.from;
  }
  std::erase_if(marked, [&](const Keyframe& key) { return key.time > duration(); });
  std::ranges::stable_sort(marked, {}, &Keyframe::time);
  return marked;
}

double Scene::time_at(double seconds) const {
  return video.loop == Loop::bounce && seconds > duration() ? 2 * duration() - seconds : seconds;
}

double Scene::time_of_frame(std::int64_t frame) const {
  const std::int64_t count = frame_count() / (video.loop == Loop::bounce ? 2 : 1);
  const auto index = static_cast<double>(frame > count ? 2 * count - frame : frame);
  // A loop's frames divide its period evenly, or the interval at the seam would be shorter or longer than the rest.
  if (video.loop != Loop::none && count > 0) return index * duration() / static_cast<double>(count);
  return index * video.fps.seconds / video.fps.frames;
}

double Scene::gain_of_frame(std::int64_t frame) const {
  return video.fade.gain(static_cast<double>(frame) / video.fps.value(),
                         static_cast<double>(frame_count() - 1) / video.fps.value());
}

}  // namespace mandelreel
