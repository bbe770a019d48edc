#pragma once

#include "base/files.h"
#include "colour/palette/palette.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// Reads the value of a scene's `palette` key, or throws `InputError`. The value is one of:
///  - the name of a built-in palette, or of a palette file;
///  - `{file: gradients.ugr, name: sunset}`, which picks one gradient from a file of several;
///  - `{photo: beach.jpg, colours: 5}`, which takes a picture's main colours;
///  - a list of evenly spaced colours, or of stops like `{at: 0.5, colour: white}`, with `at` from 0 to 1;
///  - a list of bands like `{width: 8, colour: white}`, where `width` is the relative distance to the next colour.
/// `warnings` gains a message for what a file's importer leaves out, such as an unreadable line of a .map file.
Palette palette_of(const Node& node, std::vector<std::string>& warnings);

/// A palette as YAML: a built-in one's name, or else a list on one or more lines.
std::string palette_text(const Palette& palette);

}  // namespace mandelreel
