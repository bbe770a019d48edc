#pragma once
// Each takes a scene's text and returns it edited, or throws `InputError`.

#include "scene/model/scene.h"

namespace mandelreel {

/// A view with its zoom as it is to be written.
struct TypedView {
  Point centre;
  Decimal zoom;
  double rotation = 0;
  Stretch stretch;

  [[nodiscard]] View view() const { return {centre, zoom.float_exp(), rotation, stretch}; }
};

struct SceneText {
  std::string text;
  Path path;
  double own_duration = 0;            ///< What `video.duration` was before it grew to take in a keyframe.
  std::optional<std::size_t> shot{};  ///< In a film of shots, the one that is edited.

  [[nodiscard]] SceneText with(std::string edited) const { return {std::move(edited), path, own_duration, shot}; }
};

/// Adds a keyframe, or changes the view of the one at that time. Other keyframes keep their views,
/// even those that inherited them.
std::string put_keyframe(const SceneText& scene, double time, const TypedView& view);
/// Unless there is one, adds a keyframe with the view that the camera has then.
std::string with_keyframe_at(const SceneText& scene, double time);
/// These two refuse a time that another keyframe has.
std::string add_keyframe(const SceneText& scene, double time, const TypedView& view);
std::string move_keyframe(const SceneText& scene, std::size_t index, double time);
std::string delete_keyframe(const SceneText& scene, std::size_t index);
/// Moves every keyframe, caption and annotation in proportion, so that the film lasts so long.
std::string fit_to_time(const SceneText& scene, double seconds);

}  // namespace mandelreel
