#pragma once
// Each takes a scene's text and returns it edited, or throws `InputError`.

#include "scene/scene.h"

namespace mandelreel {

/// A view with its zoom as it is to be written.
struct TypedView {
  Point centre;
  Decimal zoom;
  double rotation = 0;
  Stretch stretch;

  [[nodiscard]] View view() const { return {centre, zoom.wide(), rotation, stretch}; }
};

struct SceneText {
  std::string text;
  Path path;
};

/// Adds a keyframe, or changes the view of the one at that time. Other keyframes keep their views,
/// even those that inherited them.
std::string put_keyframe(const SceneText& scene, double time, const TypedView& view);
std::string move_keyframe(const SceneText& scene, std::size_t index, double time);
std::string delete_keyframe(const SceneText& scene, std::size_t index);

/// Sets a colouring value on a keyframe if one is given, and otherwise wherever the value in force
/// at `time` comes from. The value must be one word, and a palette a built-in one.
std::string set_colouring(const SceneText& scene, const std::string& key, const std::string& value, double time,
                          std::optional<std::size_t> keyframe);

}  // namespace mandelreel
