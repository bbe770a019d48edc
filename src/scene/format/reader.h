#pragma once

#include "scene/format/overrides.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// Reads and checks a scene, with the files that it names. Throws `InputError`.
Scene read_scene(const Path& path, const std::vector<Override>& overrides = {});

/// The same for decoded text that stands, or would stand, at `path`.
Scene parse_scene(const std::string& text, const Path& path, const std::vector<Override>& overrides = {});

/// The decoded text of a scene file.
std::string read_scene_text(const Path& path);

/// The same from standard input. Read under this name, its files are found from the working folder.
std::string read_piped_scene_text();
constexpr const char* piped_scene_name = "standard input";

}  // namespace mandelreel
