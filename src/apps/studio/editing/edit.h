#pragma once

#include "apps/studio/editing/scene_edits.h"
#include "apps/studio/editing/yaml_text.h"

namespace mandelreel {

/// Times closer than this are the same keyframe's.
constexpr double same_time = 0.005;

std::string time_text(double time);

/// A change to a scene's text that leaves each keyframe showing what it should.
class Edit {
 public:
  explicit Edit(const SceneText& scene);

  void check_index(std::size_t index) const;
  /// A time that is worked out from `speed` would move when a view around it changes.
  void pin_time(std::size_t index);
  /// Gives the next keyframe whatever it inherits from this one, apart from the view.
  void hand_down(std::size_t index);
  /// Writes out whatever colours or constant a keyframe would now inherit, that differ from those of `was`.
  void keep_colours(std::size_t index, const Keyframe& was);
  void write_formula(const Formula& formula);
  /// Writes out what the scene takes from a keyframe's location, which is about to go or to move.
  void pin_location(std::size_t index);
  /// Writes out each value that a keyframe would otherwise wrongly inherit from the one before, and returns the text.
  std::string finish();
  /// The same where views are meant to change. It only checks that the scene can be read.
  [[nodiscard]] std::string checked() const;

  /// The scene, or the shot, as the text now has it.
  [[nodiscard]] Scene read() const;

  YamlText yaml;
  const Scene before;
  std::vector<TypedView> views;  ///< What each keyframe is to show afterwards.

 private:
  void follow_end(const Scene& now);

  Path path_;
  double own_duration_;
  std::optional<std::size_t> shot_;
};

}  // namespace mandelreel
