#pragma once

#include "apps/studio/editing/scene_edits.h"

namespace mandelreel {

/// Tells the user which keys an edit has removed from a scene. It is empty if there are none but the one that they
/// `cleared` themselves.
std::string describe_removed_keys(const SceneText& before, const std::string& after, const std::string& cleared);

}  // namespace mandelreel
