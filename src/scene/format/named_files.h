#pragma once
// The files that a scene reads.

#include "scene/model/scene.h"

namespace mandelreel {

/// Whether this key's value, if it is one word, may be the name of a file.
bool may_name_file(std::string_view key);

/// Whatever in a scene may be the name of a file, as it is written.
std::vector<std::string> file_names(const Node& document);
std::vector<Path> named_files(const Node& document);

/// Those, and the scene's own file.
std::vector<Path> input_files(const Scene& scene);

}  // namespace mandelreel
