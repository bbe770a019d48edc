#pragma once

#include "scene/edit/scene_edits.h"
#include "scene/edit/yaml_text.h"

namespace mandelreel {

/// Times closer than this many seconds belong to the same keyframe.
constexpr double same_time = 0.005;

std::string time_text(double time);

/// One edit of a scene's text. Keyframes inherit values from those before them, so this writes out whatever is needed
/// to leave each keyframe showing what it should. Change `yaml` and `views`, then call `finish`.
class Edit {
 public:
  explicit Edit(const SceneText& scene);

  /// Throws `InputError` if there is no keyframe of this index.
  void check_index(std::size_t index) const;
  /// Replaces a keyframe's `speed` by its `time`, which would otherwise move when a view around it changes.
  void pin_time(std::size_t index);
  /// Writes into the next keyframe whatever it inherits from keyframe `index`, apart from the view.
  void hand_down(std::size_t index);
  /// Writes into keyframe `index` the colouring values and Julia constant of `was`, where it would now inherit others.
  void keep_colours(std::size_t index, const Keyframe& was);
  void write_formula(const Formula& formula);
  /// Writes out what the scene takes from a keyframe's `location` file, before that keyframe is deleted or moved.
  void pin_location(std::size_t index);
  /// Writes out each value that a keyframe would otherwise wrongly inherit from the one before, and returns the text.
  std::string finish();
  /// Returns the text, having checked only that the scene can be read. Use this in place of `finish` where views are
  /// meant to change.
  [[nodiscard]] std::string checked() const;

  /// The scene, or the shot, as the text now has it.
  [[nodiscard]] Shot read() const;

  YamlText yaml;
  const Shot before;             ///< The scene, or the shot, before the edit.
  std::vector<TypedView> views;  ///< What each keyframe is to show afterwards.

 private:
  void follow_end(const Shot& now);

  Path path_;
  double own_duration_;
  std::optional<std::size_t> shot_;
};

}  // namespace mandelreel
