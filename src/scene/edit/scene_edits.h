#pragma once
// The studio's edits of keyframes. Each function takes a scene's text and returns it edited, or throws `InputError`.
// Times are in seconds from the start of the shot that is edited.

#include "scene/model/film.h"

namespace mandelreel {

/// A view whose zoom is an exact decimal, as it is to be written in the scene.
struct TypedView {
  Point centre;
  Decimal zoom;
  double rotation = 0;  ///< Degrees.
  Stretch stretch;

  static TypedView of(const Keyframe& key) {
    return {key.view.centre, key.exact_zoom, key.view.rotation, key.view.stretch};
  }
  [[nodiscard]] View view() const { return {centre, zoom.float_exp(), rotation, stretch}; }
};

/// A scene file's text, with what an edit needs to know about it.
struct SceneText {
  std::string text;
  Path path;
  double own_duration = 0;            ///< `video.duration`, in seconds, before it grew to take in a keyframe.
  std::optional<std::size_t> shot{};  ///< In a film of shots, the one that is edited.

  [[nodiscard]] SceneText with(std::string edited) const { return {std::move(edited), path, own_duration, shot}; }
};

/// Adds a keyframe, or changes the view of the one at that time. Other keyframes keep their views,
/// even those that inherited them. `shown` is the picture as it is to appear, after any `shift`.
std::string put_keyframe(const SceneText& scene, double time, const TypedView& shown);
/// Adds a keyframe at `time` with the view that the camera has then, unless there is a keyframe at that time.
std::string with_keyframe_at(const SceneText& scene, double time);
/// `add_keyframe` and `move_keyframe` refuse a time that another keyframe has.
std::string add_keyframe(const SceneText& scene, double time, const TypedView& view);
std::string move_keyframe(const SceneText& scene, std::size_t index, double time);
std::string delete_keyframe(const SceneText& scene, std::size_t index);
/// Moves every keyframe, caption and annotation in proportion, so that the scene or shot lasts `seconds`.
std::string fit_to_time(const SceneText& scene, double seconds);
/// From an old time to a new one, in seconds.
using TimeMap = std::function<double(double)>;
/// Moves the captions and annotations whose times are written in the scene or shot.
std::string move_captions(const SceneText& scene, const TimeMap& moved);

}  // namespace mandelreel
