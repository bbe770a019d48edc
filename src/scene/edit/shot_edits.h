#pragma once
// Edits of a film's list of shots. Each takes the text and returns it edited, or throws `InputError`.

#include "scene/edit/scene_edits.h"

namespace mandelreel {

/// Adds a shot of one view after `scene.shot`, with that shot's formula and colouring, and the Julia constant that it
/// has `time` seconds after its start. A scene of keyframes becomes a film.
std::string add_shot(const SceneText& scene, const TypedView& view, double time);
/// Swaps a shot with the one before.
std::string raise_shot(const SceneText& scene, std::size_t index);
std::string remove_shot(const SceneText& scene, std::size_t index);
/// Sets how long the dissolve into a shot lasts. 0 seconds gives a cut.
std::string set_dissolve(const SceneText& scene, std::size_t index, double seconds);

}  // namespace mandelreel
