#pragma once

#include "base/files.h"
#include "colour/palette/palette.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// Reads a built-in name, a file, {file, name}, or a list of colours, stops or bands.
Palette palette_of(const Node& node, std::vector<std::string>& warnings);

}  // namespace mandelreel
