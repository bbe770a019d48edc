#pragma once
// Edits that give a shot other colours. Each returns the scene's text, or throws `InputError`.

#include "scene/edit/scene_edits.h"
#include "scene/format/looks.h"

namespace mandelreel {

/// Puts a look (a preset colouring) in place of the shot's own colouring keys, and notifies of those. In `spotlight`
/// each landmark gets a palette.
std::string with_look(const SceneText& scene, const Look& look, const Notify& notify);

/// Replaces each of the shot's palettes by one that `seed` chooses, or that is made of the `kept` colours if they are
/// not null. The colours change at the same keyframes as before, and light figures stay light.
std::string with_palettes(const SceneText& scene, std::uint64_t seed, const Palette* kept);

}  // namespace mandelreel
