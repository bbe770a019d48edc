#pragma once

#include "scene/edit/scene_edits.h"

namespace mandelreel {

/// A message for the user that lists the keys that an edit has removed from a scene. Empty if there are none but
/// `cleared`, the key that the user removed on purpose.
std::string describe_removed_keys(const SceneText& before, const std::string& after, const std::string& cleared);

}  // namespace mandelreel
