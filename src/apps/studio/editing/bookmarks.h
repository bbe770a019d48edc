#pragma once
// A bookmark holds a name, a view, and a `set`, which says what fractal was on screen: its formula, its Julia constant,
// whether the imaginary axis was flipped, and the time. Bookmarks saved by release 1.1 have no `set`.

#include <nlohmann/json.hpp>

#include "scene/edit/scene_edits.h"

namespace mandelreel {

/// A bookmark's `set` for the shot at `time`, in seconds from its start.
nlohmann::json set_on_screen(const Shot& scene, double time);

/// Returns the scene's text, edited as needed to show a bookmark's `set`. Moves `time`, in seconds, to where the scene
/// shows it.
std::string show_set(const SceneText& scene, const nlohmann::json& set, double& time);

}  // namespace mandelreel
