#pragma once
// What `new --revise` does: it edits a scene's text in place, so that the author's comments and other edits stay.

#include "director/compose/dive.h"
#include "scene/edit/scene_edits.h"

namespace mandelreel {

/// The changes asked for. What is unset stays as it is.
struct Revision {
  DiveStyle style;  ///< Its `mood` is not read.
  std::optional<Mood> mood;
  std::optional<std::size_t> reroll;  ///< The first landmark to replace, counted from 1.
  std::optional<std::uint64_t> seed;  ///< Chooses the new landmarks. By default the old ones do.
};

/// Returns the scene's text with the changes made. Throws `InputError`, and notifies of any keyframes that it replaces.
std::string revised(const SceneText& scene, const Revision& revision, const Control& control);

}  // namespace mandelreel
