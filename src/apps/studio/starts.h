#pragma once
// The choices on the studio's start screen, which opens when no scene is named.

#include <nlohmann/json.hpp>

#include "io/import/fractint_par.h"
#include "mandelreel/mandelreel.h"
#include "scene/model/film.h"

namespace mandelreel {

/// The gallery's scenes that need no other file, and the newest scenes in a folder.
nlohmann::json starts_json(const Path& folder);

/// A still of one of the gallery's scenes, not so deep as to be slow.
Shot gallery_still(const std::string& name);
/// A still that previews the zoom that is generated from `seed`, at the last but one of the sights that it stops at.
Shot choice_still(std::uint64_t seed, const Options& options);

/// Finds or writes the scene that a request asks for, and returns its path. No file is replaced. Warnings about what an
/// imported location loses go to `options.on_warning`.
Path begin_scene(const Path& folder, const nlohmann::json& request, const Options& options);

/// A file in the scene's own folder that a request names. Throws `InputError` for any other.
Path file_beside(const Path& folder, const nlohmann::json& name);

/// The names of a Fractint .par file's entries that can be drawn. Empty if the file has only one entry, or `name`
/// already chooses one.
std::vector<std::string> entries_to_choose(const ParFile& file, std::string_view name);

}  // namespace mandelreel
