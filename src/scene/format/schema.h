#pragma once

#include <string>

namespace mandelreel {

/// A JSON Schema of the scene format, for editors.
std::string scene_schema();

/// The manual's table of keys for each section, in Markdown.
std::string scene_reference();

}  // namespace mandelreel
