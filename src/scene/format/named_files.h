#pragma once
// The files that a scene reads.

#include "scene/model/film.h"

namespace mandelreel {

/// Whether this key's value, if it is one word, may be the name of a file.
bool may_name_file(std::string_view key);

/// Every value in a scene that may be the name of a file.
std::vector<const Node*> names_of_files(const Node& document);
/// The text of each of `names_of_files`.
std::vector<std::string> file_names(const Node& document);
/// The paths that the values of `file_names` resolve to. The files need not exist.
std::vector<Path> named_files(const Node& document);

/// The `named_files` of a scene and of its shots, and the scene files themselves.
std::vector<Path> input_files(const Film& film);

}  // namespace mandelreel
