#pragma once

#include "scene/format/overrides.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Reads and checks a scene, with the files that it names. Throws `InputError`.
Film read_scene(const Path& path, const std::vector<Override>& overrides = {});

/// Reads and checks a scene from decoded text that stands, or would stand, at `path`. Throws `InputError`.
Film parse_scene(const std::string& text, const Path& path, const std::vector<Override>& overrides = {});

/// The first shot of the scene in such a text.
Shot parse_shot(const std::string& text, const Path& path, const std::vector<Override>& overrides = {});

/// A still of a formula with every other key at its default, which for a named formula includes its view and colouring.
Shot default_shot(const Formula& formula = {});

/// The decoded text of a scene file.
std::string read_scene_text(const Path& path);

/// The decoded text of a scene on standard input.
std::string read_piped_scene_text();
/// The path under which a piped scene is parsed, so that the files it names are found from the working folder.
constexpr const char* piped_scene_name = "standard input";

}  // namespace mandelreel
