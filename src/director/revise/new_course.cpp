#include "director/revise/new_course.h"

#include <fmt/format.h>

#include "base/digest.h"
#include "director/common/rounding.h"
#include "director/compose/opening.h"
#include "director/revise/further_route.h"
#include "director/revise/path_edits.h"
#include "director/timing/dive_keyframes.h"
#include "director/timing/song_schedule.h"
#include "scene/edit/edit.h"
#include "scene/format/named_files.h"
#include "scene/model/camera_path.h"

namespace mandelreel {
namespace {

double depth_of(const Keyframe& key) { return log2(key.view.zoom); }

/// The indices of the keyframes that are landmarks.
std::vector<std::size_t> landmarks_in(const Shot& shot) {
  std::vector<std::size_t> marks;
  for (std::size_t i = 1; i < shot.keyframes.size(); ++i) {
    if (shot.keyframes[i].landmark != Landmark::none) marks.push_back(i);
  }
  return marks;
}

/// A shot's mean speed up to its last keyframe, in doublings a second. It is that of the zoom in a dive, and otherwise
/// that along the camera's path.
double mean_speed(const Shot& shot) {
  const std::vector<Keyframe>& keys = shot.keyframes;
  double path = 0;
  for (std::size_t i = 1; i < keys.size(); ++i)
    path += CameraPath(keys[i - 1].view, keys[i].view, keys[i - 1].travel).length();
  const double zoomed = std::abs(depth_of(keys.back()) - depth_of(keys.front()));
  return path > 0 ? (zoomed > path / 2 ? zoomed : path) / keys.back().time : 0;
}

/// Takes whole turns out of a calm film, and adds them to the long legs of a driving one. No keyframe's picture
/// changes.
std::string with_turns_of(const SceneText& scene, Mood mood) {
  constexpr double least_turning_seconds = 12;
  Edit edit(scene);
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  for (std::size_t i = 1; i < keys.size(); ++i) {
    double turned = keys[i].view.rotation - keys[i - 1].view.rotation;
    if (mood == Mood::calm) turned = std::remainder(turned, 360);
    if (mood == Mood::driving && turned != 0 && std::abs(turned) < 180 &&
        keys[i].time - keys[i - 1].time > least_turning_seconds)
      turned -= std::copysign(360, turned);
    edit.views[i].rotation = to_places(edit.views[i - 1].rotation + turned, 6);
  }
  return edit.before.video.loop == Loop::wrap ? scene.text : edit.finish();
}

std::string with_song(const SceneText& scene, const MusicFit& fit, bool is_new) {
  Edit edit(scene);
  Shot shot = edit.before;
  shot.music = fit.music;
  if (!cycles_with_offset(shot.keyframes.front().colouring))
    std::erase_if(shot.music.drives, [](const Drive& each) { return each.drive == DriveTarget::flow; });
  if (is_new)
    edit.yaml.set_in_section(
        "video", "audio",
        fit.music.start > 0 ? fmt::format("{{file: {}, start: {}}}", yaml_quoted(fit.file), time_text(fit.music.start))
                            : yaml_quoted(fit.file));
  std::string drives = drives_text(shot);
  drives.pop_back();
  edit.yaml.set_at_top("music", '[' + replace_all(drives.substr(2), "\n- ", ",\n") + ']');
  return edit.checked();
}

/// Where a shot's times go when a dive replaces its keyframes after `start`. A landmark that stays takes what was shown
/// with it along, as do the last landmark and the end.
TimeMap time_map(const Shot& shot, std::size_t start, const std::vector<DiveKeyframe>& dive, double duration) {
  std::vector<std::pair<double, double>> pairs{{0, 0}};
  const auto add = [&](double was, double now) {
    if (was > pairs.back().first && now > pairs.back().second) pairs.emplace_back(was, now);
  };
  add(shot.keyframes[start].time, shot.keyframes[start].time);
  const std::vector<std::size_t> marks = landmarks_in(shot);
  for (const DiveKeyframe& key : std::span(dive).subspan(1)) {
    const auto kept = std::ranges::find_if(marks, [&](std::size_t mark) {
      const Keyframe& old = shot.keyframes[mark];
      return old.landmark == key.keyframe.landmark && old.exact_zoom == key.keyframe.exact_zoom &&
             old.view.distance_to(key.keyframe.view.centre) < old.view.height();
    });
    if (kept != marks.end()) add(shot.keyframes[*kept].time, key.keyframe.time);
  }
  add(shot.keyframes[marks.back()].time, dive.back().keyframe.time);
  add(shot.duration(), duration);
  return [pairs](double time) {
    const auto after = std::ranges::upper_bound(pairs, time, {}, &std::pair<double, double>::first);
    if (after == pairs.end()) return time + pairs.back().second - pairs.back().first;
    const auto& before = *std::prev(after);
    return std::lerp(before.second, after->second, (time - before.first) / (after->first - before.first));
  };
}

/// Whether a scene takes captions from a file, whose times a revision cannot change.
bool has_caption_file(const SceneText& scene) {
  const Node document = parse_yaml(scene.text, scene.path.string());
  const Node* video = document.find("video");
  const Node* captions = video != nullptr ? video->find("captions") : nullptr;
  return captions != nullptr && (captions->kind == Node::Kind::scalar || !names_of_files(*captions).empty());
}

class CourseChange {
 public:
  CourseChange(SceneText scene, const Revision& revision, const Control& control)
      : scene_(std::move(scene)), revision_(revision), control_(control), shot_(Edit(scene_).before) {}

  std::string run() {
    const DiveStyle& style = revision_.style;
    if (style.speed && style.duration && !shot_.video.audio && style.music_fit == nullptr)
      throw InputError("--speed and --duration both say how long the same route takes; give one of them");
    if (style.music_fit != nullptr) {
      if (shot_.video.loop != Loop::none)
        throw InputError({"--audio"}, "a loop must last whole bars of its song; compose it again with --loop");
      edit(with_song(scene_, *style.music_fit, true));
    } else if (const auto& audio = shot_.video.audio) {
      shot_.music.start = audio->start;
      if (!shot_.music.song) shot_.music.song = Song::of(audio->file, control_.cancel, shot_.video.tempo);
      if (revision_.mood && !shot_.music.drives.empty() && shot_.video.loop == Loop::none)
        edit(with_song(scene_, MusicFit("", shot_.music.song, audio->start, revision_.mood), false));
    }
    if (revision_.reroll) reroll(*revision_.reroll);
    if (style.speed || style.duration || style.music_fit != nullptr || revision_.mood)
      shot_.video.audio ? fit_to_song() : retime();
    if (revision_.mood) edit(with_turns_of(scene_, *revision_.mood));
    if (has_caption_file(scene_))
      control_.notify("the times in the file of captions are not changed, so check them against the new film");
    return scene_.text;
  }

 private:
  void edit(std::string text) {
    const Music music = shot_.music;
    scene_.text = std::move(text);
    shot_ = Edit(scene_).before;
    if (!shot_.music.song) shot_.music = music;
  }

  [[nodiscard]] Mood mood() const { return revision_.mood.value_or(Mood::flowing); }

  [[nodiscard]] Waypoint waypoint_of(const Keyframe& key) const {
    return waypoint_for(key.view, shot_.video.flip, key.landmark, {.size = shot_.video.size});
  }

  [[nodiscard]] std::uint64_t seed() const {
    return revision_.seed.value_or(Digest().add(point_text(shot_.keyframes.back().view.centre)).value() % 1'000'000);
  }

  void retime() {
    const DiveStyle& style = revision_.style;
    if (!style.duration && mean_speed(shot_) == 0)
      throw InputError({scene_.path.string()},
                       "the camera does not move in this scene, so it has no speed; give --duration");
    const double speed = style.speed.value_or(mean_speed_of(mood()));
    edit(fit_to_time(scene_, to_places(style.duration.value_or(shot_.duration() * mean_speed(shot_) / speed), 2)));
  }

  void reroll(std::size_t number) {
    const std::vector<std::size_t> marks = landmarks_in(shot_);
    if (number > marks.size())
      throw InputError({"--reroll"},
                       marks.empty()
                           ? "this scene has no landmarks; compose one with --dive"
                           : fmt::format("this scene has {} landmarks, which 'mandelreel info' lists; name one of them",
                                         marks.size()));
    const std::size_t start = number > 1 ? marks[number - 2] : 0;
    const Keyframe& from = shot_.keyframes[start];
    const Keyframe& end = shot_.keyframes[marks.back()];
    const std::vector<Waypoint> waypoints = further_route(shot_, start, end.view.zoom, seed(), control_);
    std::vector<double> times = waypoint_times(waypoints, depth_of(from), std::nullopt);
    double duration = shot_.duration();
    if (shot_.video.audio) {
      times = times_with_song(waypoints, from, duration);
    } else {
      // The new part is as much slower or quicker than usual as the old film was.
      std::vector<Waypoint> old;
      for (const std::size_t stop : stops_in()) old.push_back(waypoint_of(shot_.keyframes[stop]));
      const double scale = end.time / waypoint_times(old, depth_of(shot_.keyframes.front()), std::nullopt).back();
      for (double& time : times) time = to_places(time * scale, 2);
      duration = from.time + times.back() + std::max(0.0, duration - end.time);
    }
    control_.notify(
        fmt::format("the keyframes after {} are replaced, with any edits in them", describe_clock(from.time)));
    replace_after(start, waypoints, times, duration);
  }

  /// The indices of the keyframes at which the camera stops, up to the last landmark.
  [[nodiscard]] std::vector<std::size_t> stops_in() const {
    std::vector<std::size_t> stops;
    for (std::size_t i = 1, last = landmarks_in(shot_).back(); i <= last; ++i) {
      const Keyframe& key = shot_.keyframes[i];
      if (key.landmark != Landmark::none || key.ease == Ease::in_out) stops.push_back(i);
    }
    return stops;
  }

  [[nodiscard]] std::vector<double> times_with_song(const std::vector<Waypoint>& waypoints, const Keyframe& from,
                                                    double duration) const {
    Music rest = shot_.music;
    rest.start += from.time;
    if (duration - from.time < 1)
      throw InputError({"--reroll"}, "the song is over before that landmark; name an earlier one");
    return times_in_song(waypoints, rest, duration - from.time, depth_of(from))
        .value_or(waypoint_times(waypoints, depth_of(from), duration - from.time));
  }

  void fit_to_song() {
    const DiveStyle& style = revision_.style;
    const double duration = style.duration.value_or(shot_.duration());
    if (landmarks_in(shot_).empty()) {
      if (style.speed)
        throw InputError({"--speed"},
                         "the song sets this scene's length, and it has no landmarks to end at; compose it again with "
                         "--audio and --speed");
      return edit(fit_to_time(scene_, duration));
    }
    std::vector<std::size_t> stops = stops_in();
    std::vector<Waypoint> further;
    if ((style.speed || revision_.mood) && shot_.fractal.capabilities().routes) {
      DiveStyle wanted = style;
      std::tie(wanted.duration, wanted.mood) = std::pair(duration, mood());
      further = change_depth(log2(depth_for(wanted, shot_.fractal.formula())), stops);
    } else if (style.speed) {
      throw InputError({"--speed"},
                       "the song sets this scene's length, and its formula has no routes; compose it again with "
                       "--audio and --speed");
    }
    std::vector<Waypoint> waypoints;
    waypoints.reserve(stops.size() + further.size());
    for (const std::size_t stop : stops) waypoints.push_back(waypoint_of(shot_.keyframes[stop]));
    waypoints.insert(waypoints.end(), further.begin(), further.end());
    control_.notify(
        fmt::format("the keyframes are written afresh for the song, and {} of the {} stops stay; edits in keyframes "
                    "are lost, but for the colours, tilt and shift at landmarks",
                    stops.size(), stops_in().size()));
    replace_after(0, waypoints, times_with_song(waypoints, shot_.keyframes.front(), duration), duration);
  }

  /// Makes the dive end near `goal`, in doublings. It ends early if it has a landmark there. Otherwise `stops` is cut
  /// short, and the new waypoints after them are returned.
  std::vector<Waypoint> change_depth(double goal, std::vector<std::size_t>& stops) const {
    constexpr double tolerance = 0.12;
    const auto misfit = [&](std::size_t stop) {
      const Keyframe& key = shot_.keyframes[stop];
      return key.landmark == Landmark::none || key.landmark == Landmark::pan ? HUGE_VAL
                                                                             : std::abs(depth_of(key) / goal - 1);
    };
    if (const auto nearest = std::ranges::min_element(stops, {}, misfit); misfit(*nearest) < tolerance) {
      stops.erase(nearest + 1, stops.end());
      return {};
    }
    // Only a route from a minibrot can be fitted to a depth, and it goes at least three times as deep.
    while (!stops.empty() && (shot_.keyframes[stops.back()].landmark != Landmark::minibrot ||
                              depth_of(shot_.keyframes[stops.back()]) > goal / 4))
      stops.pop_back();
    if (!stops.empty()) {
      std::vector<Waypoint> further = further_route(shot_, stops.back(), floatexp_exp2(goal), seed(), control_);
      if (std::abs(further.back().depth() / goal - 1) < tolerance) return further;
      stops.clear();
    }
    return further_route(shot_, 0, floatexp_exp2(goal), seed(), control_);
  }

  /// Replaces the keyframes after `start`. The new landmarks take the colours, tilt and shift of the old ones in turn.
  void replace_after(std::size_t start, const std::vector<Waypoint>& waypoints, const std::vector<double>& times,
                     double duration) {
    std::vector<std::size_t> old = landmarks_in(shot_);
    std::erase_if(old, [&](std::size_t mark) { return mark <= start; });
    std::vector<DiveKeyframe> dive = dive_keyframes(shot_.keyframes[start], waypoints, times, shot_, mood());
    std::size_t passed = 0;
    for (DiveKeyframe& key : std::span(dive).subspan(1)) {
      // The two keyframes before an old landmark are most often those at which the camera centred and settled on it.
      const std::size_t mark = old[passed % old.size()];
      const std::size_t leg_start = passed % old.size() > 0 ? old[passed % old.size() - 1] : start;
      const Keyframe& model = shot_.keyframes[key.arrives                  ? mark
                                              : key.settles || key.cruises ? mark - 1
                                                                           : std::max(leg_start + 2, mark) - 2];
      key.keyframe.colouring = model.colouring;
      key.keyframe.shift = model.shift;
      key.keyframe.tilt = model.tilt;
      key.keyframe.bank = 0;
      if (key.keyframe.landmark != Landmark::none) ++passed;
    }
    Edit end(scene_.with(with_dive_after(scene_, start, dive)));
    end.yaml.set_in_section("video", "duration", time_text(duration));
    std::string text = move_captions(scene_.with(end.checked()), time_map(shot_, start, dive, duration));
    const bool same_end = dive.back().keyframe.view.centre == shot_.keyframes[old.back()].view.centre;
    if (!same_end && text.starts_with("# A dive found with seed"))
      text = "# A dive along a revised route." + text.substr(text.find('\n'));
    edit(std::move(text));
  }

  SceneText scene_;
  const Revision& revision_;
  const Control& control_;
  Shot shot_;  ///< As `scene_` has it, and with the song of its soundtrack even if nothing follows that.
};

}  // namespace

std::string with_new_course(const SceneText& scene, const Revision& revision, const Control& control) {
  return CourseChange(scene, revision, control).run();
}

}  // namespace mandelreel
