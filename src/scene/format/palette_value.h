#pragma once

#include "base/files.h"
#include "colour/palette/palette.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// Reads a built-in name, a file, {file, name}, or a list of colours, stops or bands.
Palette palette_of(const Node& node, std::vector<std::string>& warnings);

/// A palette as YAML: a built-in one's name, or else a list on one or more lines.
std::string palette_text(const Palette& palette);

}  // namespace mandelreel
