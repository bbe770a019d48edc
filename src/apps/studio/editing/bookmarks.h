#pragma once
// A bookmark is a name, a view, and the `set` that was on screen: its formula, constant and axis, and the time.
// Those of release 1.1 have no `set`.

#include <nlohmann/json.hpp>

#include "apps/studio/editing/scene_edits.h"

namespace mandelreel {

nlohmann::json set_on_screen(const Scene& scene, double time);

/// Changes whatever of the scene would show another set than a bookmark's, and moves `time` to where that is shown.
std::string show_set(const SceneText& scene, const nlohmann::json& set, double& time);

}  // namespace mandelreel
