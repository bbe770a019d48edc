#pragma once
// The ways to begin when no scene is named.

#include <nlohmann/json.hpp>

#include "base/control.h"
#include "io/import/fractint_par.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// The gallery's scenes that need no other file, and the newest scenes in a folder.
nlohmann::json starts_json(const Path& folder);

/// A still of one of the gallery's scenes, not so deep as to be slow.
Scene gallery_still(const std::string& name);
/// The same for the dive that the director offers with a seed.
Scene choice_still(std::uint64_t seed, Cancel cancel);

/// Opens or writes the scene that a request asks for, and returns its path. It replaces nothing. What a saved location
/// loses goes to `control.notify`.
Path begin_scene(const Path& folder, const nlohmann::json& request, const Control& control);

/// A file in the scene's own folder that a request names. Throws `InputError` for any other.
Path file_beside(const Path& folder, const nlohmann::json& name);

/// The names of a .par's entries that can be drawn, if there are several and `name` does not choose.
std::vector<std::string> entries_to_choose(const ParFile& file, std::string_view name);

}  // namespace mandelreel
